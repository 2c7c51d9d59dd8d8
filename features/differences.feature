Feature: The permanent set is the difference of two heights

  Background:
    Given the drawing lists set = { difference = ["L0", "L0_after"], max = 2, sample = "1%", at_least = 3 }

  Scenario Outline: The set is the first reading less the second, and a set on its limit conforms
    When I check this sheet:
      | id | L0    | L0_after |
      | 1  | 370.4 | 369.9    |
      | 2  | 371.0 | 370.1    |
      | 3  | 370.1 | <after>  |
    Then nothing is asked, and the verdict is <verdict>
    And set was computed from other readings

    Examples:
      | after  | verdict |
      | 368.1  | accept  |
      | 368.09 | reject  |
      | 370.2  | accept  |

  Scenario: A share of the lot is raised to at_least, and a spring with one of the two readings is not measured
    1 % of 200 springs is 2, so 3 are needed.

    When I check this sheet:
      | id | L0    | L0_after |
      | 1  | 370.4 | 369.9    |
      | 2  | 371.0 | 370.1    |
      | 3  | 370.1 |          |
    Then nothing is asked, and the verdict is incomplete
    And I am told "set is not measured on spring 3: it needs both L0 and L0_after"

  Scenario: Swapped columns are asked about, since a negative set would pass
    When I check this sheet:
      | id | L0    | L0_after |
      | 1  | 369.9 | 370.4    |
      | 2  | 370.1 | 371.0    |
      | 3  | 367.5 | 370.1    |
    Then I am asked "so that L0_after is more than L0"
    And the answer "swapped" gives the verdict reject

  Scenario: A sheet's own figure for the set is asked about where the two heights do not give it
    When I check this sheet:
      | id | L0    | L0_after | set |
      | 1  | 370.4 | 369.9    | 0.5 |
      | 2  | 371.0 | 370.1    | 0.9 |
      | 3  | 370.1 | 369.4    | 2.7 |
    Then I am asked "set of spring 3 is given as 2.7 mm, but L0 less L0_after gives 0.7 mm"
    And the answer "unmeasured" gives the verdict incomplete

  Scenario: The same heights in both columns are asked about, since a copied column would pass
    When I check this sheet:
      | id | L0    | L0_after |
      | 1  | 370.4 | 370.4    |
      | 2  | 371.0 | 371.0    |
      | 3  | 370.1 | 370.1    |
    Then I am asked "are the same to the last digit on every spring"
    And the answer "as-written" gives the verdict accept
