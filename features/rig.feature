Feature: Measuring a lot at the test rig, IS 7906 (Part 5) clause 10.1

  Scenario: From the first spring to the report
    Given the spring is coiled from rolled bar
    And the drawing lists F1 = { length = 310 }; workmanship = { attribute = true }
    When I measure a lot of 3 with a gauge that reads 13000, 9000, 13100, 13200 N, and retake the second as "not seated"
    Then I am told "Scrag each spring three times"
    And I am told "Spring 3: PASS. major 3/3, 0 out (Ac 0, Re 1)"
    And I am told "LOT ACCEPTED"
    And the report says "Retaken: spring 2, F1 9000 (not seated)"
