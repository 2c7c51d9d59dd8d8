Feature: A part with limits alone
  A conical spring has no dimensions that our formulas know, so its part file gives only the drawing's limits.
  Three springs are the sample, and none may fail.

  Background:
    Given the part has no dimensions
    And the drawing lists L0 = { limits = "370 ±8" }; F1 = { length = 310, limits = "6000 ±600" }; F2 = { length = 290, limits = "10000 ±1000" }
    And the agreed plan is n 3, Ac 0

  Rule: What is plausible follows from the limits

    Background:
      Given this sheet:
        | id | L0    | F1   | F2    |
        | 1  | 371.2 | 6050 | 10120 |
        | 2  | 368.9 | 5870 | 9910  |
        | 3  | 370.4 | 6110 | 10240 |

    Scenario Outline: <what>
      A force is possible from 6000 N / 3.3 = 1818 N to 3.3 × 6000 N = 19800 N.

      Given the sheet has the column "F1": <reading>, 5870, 6110
      When I check the sheet
      Then nothing is asked, and the verdict is <verdict>

      Examples:
        | what                                | reading | verdict |
        | A good lot is accepted              | 6600    | accept  |
        | A weak spring is a plain rejection  | 1850    | reject  |
        | A stiff spring is a plain rejection | 19700   | reject  |

    Scenario: A slipped decimal point is asked about
      Given the sheet has the column "F1": 605.0, 5870, 6110
      When I check the sheet
      Then I am asked "this spring should give about 6000 N"
      And the answer "6050" gives the verdict accept
      And the answer "as-written" gives the verdict reject

    Scenario: A column in another unit is asked about
      Given the sheet has the column "F1": 617, 599, 623
      When I check the sheet
      Then the answer "kgf" gives the verdict accept

    Scenario: Two columns that fit only each other's limits are asked about
      Given the sheet has the column "F1": 10120, 9910, 10240
      And the sheet has the column "F2": 6050, 5870, 6110
      When I check the sheet
      Then I am asked "were they swapped"
      And the answer "swapped" gives the verdict accept
      And the answer "as-written" gives the verdict reject

    Scenario: A reading far on the good side of a lone limit is asked about, and may be true
      Given the drawing lists F1 = { length = 310, min = 5400 }
      When I check these readings of F1: 53000, 5870, 6110
      Then the answer "5300" gives the verdict reject
      And the answer "as-written" gives the verdict accept

  Rule: The limits are held against each other

    Scenario: A force that falls as the spring is pressed further is asked about
      Given the drawing lists F1 = { length = 310, limits = "6000 ±600" }; F2 = { length = 290, limits = "1000 ±100" }
      When I check these readings of F1: 6050, 5870, 6110
      Then I am asked "no compression spring can meet both"

  Rule: The line may bend, and the rate is read in the band that the part file gives

    Scenario: A bent line asks nothing
      The line has 100 N/mm up to 6000 N and 200 N/mm above it. The band takes in 20 mm of each, so its rate is 150 N/mm.

      Given the drawing lists F1 = { length = 310, limits = "6000 ±600" }; R = { band = [4000, 10000], limits = "150 ±3" }
      And the agreed plan is n 1, Ac 0
      And the curve of spring 1 runs through 0 N at 370, 6000 N at 310, 12000 N at 280
      When I check the curve
      Then nothing is asked, and the verdict is accept

    Scenario: Without a band, a curve gives no rate
      Given the drawing lists F1 = { length = 310, limits = "6000 ±600" }; R = { limits = "150 ±3" }
      And the agreed plan is n 1, Ac 0
      And the curve of spring 1 runs through 0 N at 370, 6000 N at 310, 12000 N at 280
      When I check the curve
      Then nothing is asked, and the verdict is incomplete
      And I am told "give R band = [LOW, HIGH]"

    Scenario: A force that falls is asked about, with no band too
      Given the agreed plan is n 1, Ac 0
      And the curve of spring 1 runs through 0 N at 370, 8000 N at 300, 5000 N at 298, 9200 N at 294, 12000 N at 280
      When I check the curve
      Then I am asked "did the spring break"
