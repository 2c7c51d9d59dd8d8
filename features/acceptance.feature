Feature: Accepting a lot, IS 7906 (Part 5) clause 9 and IS 2500 (Part 1)
  At AQL 1.0 a lot of 200 has a sample of 50 springs, with Ac 1 and Re 2.

  Background:
    Given the spring is coiled from rolled bar
    And the drawing lists F1 = { length = 310 }

  Scenario: One bad spring is removed, and the lot is accepted
    When I check 50 springs of a lot of 200, of which these are out: 7
    Then I am told "LOT ACCEPTED"
    And I am told "Remove 1 spring: 7"

  Scenario: Two bad springs reject the lot, even before the sample is finished
    When I check 10 springs of a lot of 200, of which these are out: 7, 9
    Then I am told "LOT REJECTED"

  Scenario: A short sample is never accepted
    When I check 49 springs of a lot of 200, of which these are out: none
    Then I am told "INSPECTION INCOMPLETE"

  Scenario: Bad springs cannot be hidden behind the sample
    When I check 60 springs of a lot of 200, of which these are out: 55, 56
    Then I am told "INSPECTION INCOMPLETE"

  Scenario: Clause 1.3 leaves lots above 5000 to Part 7
    When I check 50 springs of a lot of 5001, of which these are out: none
    Then I am told "falls under Part 7"
