Feature: Questions on the drawing
  Figures that look like a slip in the part file are asked about once for its revision. The spring has De 155 mm and
  a rate of 218 N/mm, and is 370 mm long. Two springs are the sample.

  Background:
    Given the agreed plan is n 2, Ac 0

  Scenario: A tolerance of more than three times the coarsest standard one is asked about
    IS 7906-5 gives this spring ±2 mm.

    Given the drawing lists De = { limits = "155 ±15" }
    When I check these readings of De: 163.1, 162.4
    Then I am asked "coarsest tolerance"
    And the answer "wrong" gives the verdict incomplete
    And the answer "as-written" gives the verdict accept

  Scenario: Limits that the dimensions cannot meet are asked about
    At the length 100 mm below L0 the spring gives 21800 N, and at the length 310 mm only 13085 N.

    Given the drawing lists F1 = { length = 310, limits = "21800 ±1500" }
    When I check these readings of F1: 21750, 21930
    Then I am asked "dimensions give about"
    And the answer "wrong" gives the verdict incomplete
    And the answer "as-written" gives the verdict accept

  Scenario: A force with one limit is asked about once readings lie far out on its open side
    Given the drawing lists F1 = { length = 310, max = 14800 }
    When I check these readings of F1: 13050, 12700
    Then nothing is asked, and the verdict is accept
    When I check these readings of F1: 13050, 7900
    Then I am asked "no other limit"
    And the answer "wrong" gives the verdict incomplete
    And the answer "as-written" gives the verdict accept

  Scenario: The records keep the answer with the revision
    Given the drawing lists De = { limits = "155 ±15" }
    When I record these readings of De: 163.1, 162.4
    And I answer "as-written"
    And the lot number is 2612
    And I record these readings of De: 161.7, 160.2
    Then the verdict is accept
    When the lot number is 2613
    And the drawing has the revision B
    And I record these readings of De: 159.3, 160.8
    Then I am asked "coarsest tolerance"

  Scenario: Without records, the part file keeps the answer
    Given the drawing lists De = { limits = "155 ±15" }
    And I read the results on the screen
    And the part file keeps the answer "De 140.0 to 170.0" = "as-written"
    When I check these readings of De: 163.1, 162.4
    Then I am told "an answer kept for the part"
