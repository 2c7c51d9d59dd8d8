Feature: Parts from a sheet
  A master has one row for each part. CS-1 is on record in revision A, with L0 60 ±1 and De 22 ±0.3.

  Background:
    Given the master
      | part | revision | aql | L0    | De      |
      | CS-1 | A        | 1.5 | 60 ±1 | 22 ±0.3 |

  Scenario: An empty cell means that the part has no such characteristic
    When I add the master
      | part | revision | aql | L0    | De |
      | CS-2 | A        | 1.5 | 70 ±1 |    |
    Then CS-2 has the limits "L0 69 to 71"

  Scenario: What the master has no column for stays
    When I add the master
      | part | revision | L0    |
      | CS-1 | B        | 60 ±2 |
    Then CS-1 has the limits "L0 58 to 62, De 21.7 to 22.3"

  Scenario: Changed limits need a new revision
    When I add the master
      | part | revision | L0    |
      | CS-1 | A        | 60 ±2 |
    Then the master is refused at "row 2, column revision"
    And CS-1 has the limits "L0 59 to 61, De 21.7 to 22.3"

  Scenario Outline: One cell that could be misread stops every row
    When I add the master
      | part | revision | L0       |
      | CS-1 | B        | 60 ±2    |
      | CS-2 | A        | <limits> |
    Then the master is refused at "row 3, column L0"
    And CS-1 has the limits "L0 59 to 61, De 21.7 to 22.3"

    Examples:
      | limits    |
      | 12-Oct    |
      | -2.5      |
      | 1,250 ±10 |
      | 60 +1     |
