Feature: Questions on curves
  A curve gives the force at each length of the spring, in mm. It may pass at 310 mm and still show a faulty spring.
  One spring is the sample. A good one has 218 N/mm, so it gives 13080 N at 310 mm and 21800 N at 270 mm.

  Background:
    Given the agreed plan is n 1, Ac 0

  Scenario: A straight curve gives the readings, and asks nothing
    Given the curve of spring 1 runs through 0 N at 370, 21800 N at 270
    When I check the curve
    Then nothing is asked, and the verdict is accept

  Scenario: A spring whose force falls below half and stays there has broken, and is nonconforming
    Given the drawing lists F1 = { length = 310 }; De = {}
    And the agreed plan is n 4, Ac 0
    And the start length is 370
    When I check a curve that rises to 18500 N and then falls to 400 N while the plates go on closing
    Then nothing is asked, and the verdict is reject

  Scenario: A force that falls and comes back is asked about
    Given the curve of spring 1 runs through 0 N at 370, 17440 N at 290, 12000 N at 288, 18748 N at 284, 21800 N at 270
    When I check the curve
    Then I am asked "did the spring break"
    And the answer "nonconforming" gives the verdict reject
    And the answer "retest" gives the verdict incomplete
    And the answer "disturbance" gives the verdict accept

  Scenario: A later stroke that is more than 5 % weaker is asked about
    At 310 mm the second stroke gives 12000 N, which is 8 % less than 13080 N.

    Given the curve of spring 1 runs through 0 N at 370, 21800 N at 270, 0 N at 370, 13000 N at 305
    When I check the curve
    Then I am asked "later stroke"
    And the answer "nonconforming" gives the verdict reject
    And the answer "last" gives the verdict accept

  Scenario Outline: Strokes are asked about if <case>
    Given the curve of spring 1 runs through 0 N at 370, <first> N at 270, 0 N at 370, <second> N at 270, 0 N at 370, <third> N at 270, 0 N at 370, <fourth> N at 270
    When I check the curve
    Then I am asked "is the spring sound"
    And the answer "nonconforming" gives the verdict reject
    And the answer "last" gives the verdict accept

    Examples:
      | case                                      | first | second | third | fourth |
      | the spring still loses 4 % in each stroke | 23500 | 22560  | 21660 | 20790  |
      | one is far weaker than those around it    | 21800 | 13000  | 21800 | 21800  |

  Scenario: A force that stays level while the travel goes on is asked about
    The spring has 260 N/mm, and so 15600 N at 310 mm. The load cell ends at 14300 N, which would conform.

    Given the curve of spring 1 runs through 0 N at 370, 14300 N at 315, 14300 N at 270
    When I check the curve
    Then I am asked "load cell"
    And the answer "retest" gives the verdict incomplete
    And the answer "nonconforming" gives the verdict reject

  Scenario: A rate that changes by more than 25 % inside the band is asked about
    It is 180 N/mm up to 12600 N, and 290 N/mm above. The mean over the band conforms.

    Given the drawing lists R = {}
    And the curve of spring 1 runs through 0 N at 370, 12600 N at 300, 21300 N at 270
    When I check the curve
    Then I am asked "bends"
    And the answer "nonconforming" gives the verdict reject
    And the answer "progressive" gives the verdict accept

  Scenario: A load cell that does not read zero before contact is asked about
    At 310 mm it reads 12000 N. Without the 1200 N that it had before, that is 10800 N and too weak.

    Given the curve of spring 1 runs through 1200 N at 385, 1200 N at 370, 19200 N at 270
    When I check the curve
    Then I am asked "zero"
    And the answer "tare" gives the verdict reject
    And the answer "retest" gives the verdict incomplete

  Scenario: A measured free length that contradicts the curve by more than 1 % is asked about
    Counted from 379 mm, the length 310 mm is a deflection of 69 mm. That gives 15042 N, which is too strong.

    Given the drawing lists F1 = { length = 310 }; L0 = {}
    And the sheet has the column "L0": 379
    And the curve of spring 1 runs through 0 N at 375, 0 N at 370, 21800 N at 270
    When I check the files
    Then I am asked about "379"
    And the answer "free-length" gives the verdict reject
    And the answer "start-length" gives the verdict accept

  Scenario: Two columns that could each be the travel are asked about
    By the first, the rate is 2180 N / 10 mm = 218 N/mm. By the second it is 2180 N / 8 mm = 272.5 N/mm.

    Given the drawing lists R = {}
    And the file "1.csv":
      | Travel 1 (mm) | Travel 2 (mm) | Force (N) |
      | 0             | 0             | 0         |
      | 10            | 8             | 2180      |
      | 20            | 16            | 4360      |
      | 30            | 24            | 6540      |
      | 40            | 32            | 8720      |
      | 50            | 40            | 10900     |
      | 60            | 48            | 13080     |
      | 70            | 56            | 15260     |
      | 80            | 64            | 17440     |
      | 90            | 72            | 19620     |
    When I check the curve
    Then I am asked about "Travel 2"
    And the answer "column-1" gives the verdict accept
    And the answer "column-2" gives the verdict reject

  Scenario: A copy of a curve does not fill the sample
    Given the agreed plan is n 2, Ac 0
    And the curve of spring 1 runs through 0 N at 370, 21800 N at 270
    And the curve of spring 2 runs through 0 N at 370, 21800 N at 270
    When I check the curves
    Then I am asked "different springs"
    And the answer "one-spring" gives the verdict incomplete
    And the answer "springs" gives the verdict accept

  Scenario: A file whose name breaks the pattern of the others is asked about
    Given the agreed plan is n 3, Ac 0
    And the curve of spring 1 runs through 0 N at 370, 21600 N at 270
    And the curve of spring 2 runs through 0 N at 370, 22000 N at 270
    And the curve of spring average runs through 0 N at 370, 21800 N at 270
    When I check the curves
    Then I am asked about "average"
    And the answer "no-spring" gives the verdict incomplete
    And the answer "spring" gives the verdict accept

  Scenario: A start length gives no free length if the force rises from zero travel on every curve
    Given the drawing lists R = {}; L0 = {}
    And the agreed plan is n 2, Ac 0
    And the start length is 370
    And the machine counts the travel from contact, for springs of 216, 220 N/mm
    When I check the curves
    Then nothing is asked, and the verdict is incomplete
    And the count of L0 is 0

  Scenario: A force at a length that rests on such a start length is asked about
    Given the agreed plan is n 2, Ac 0
    And the start length is 370
    And the machine counts the travel from contact, for springs of 216, 220 N/mm
    When I check the curves
    Then I am asked "zero its travel on contact"
    And the answer "on-contact" gives the verdict incomplete
    And the answer "fixed" gives the verdict accept

  Scenario: A frame stiffness that takes more than 5 % off the travel is asked about
    The rate must be 218 ± 17.7 N/mm. With a frame of 1500 N/mm, 190 N/mm becomes 190 / (1 − 190/1500) = 217.6 N/mm.

    Given the drawing lists R = {}
    And the frame stiffness is 1500
    And the machine counts the travel from contact, for springs of 190 N/mm
    When I check the curve
    Then I am asked about "13 %"
    And the answer "kN/mm" gives the verdict reject
    And the answer "N/mm" gives the verdict accept
