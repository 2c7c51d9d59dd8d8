Feature: Tests of a lot, a heat or a type
  Such a test belongs to no spring. Its result is entered once, and each lot that it stands for rests on it.
  The springs of every lot below pass, unless a scenario says otherwise.

  Scenario Outline: The result of the lot's own test decides with its springs
    Given a part with the test almen = { min = 0.4, max = 0.6, per = "lot" }
    When lot 1 is inspected with the result <value>
    Then lot 1 is <state>

    Examples:
      | value    | state    |
      | 0.40     | accepted |
      | 0.018 in | accepted |
      | 0.39     | rejected |
      | 46       | open     |

  Scenario: A lot waits for its heat's result, and is judged when that comes
    Given a part with the test depth = { max = 0.3, unit = "mm", per = "heat" }
    When lot 1 of the heat H-88 is inspected
    And lot 2 of the heat H-89 is inspected
    And lot 3 of the heat H-88, H-89 is inspected
    And lot 4 is inspected
    And the result 0.12 is entered for the heat H-88
    Then the lots are: accepted, open, open, open
    When the result 0.20 is entered for the heat H-89
    Then the lots are: accepted, accepted, accepted, open
    And the certificate of lot 3 verifies, and says "0.2 0.2 conforms Test of heat H-89 · report LAB-2"

  Scenario: A failing result holds the accepted lots, and stands until it is voided
    Given a part with the test depth = { max = 0.3, unit = "mm", per = "heat" }
    When the result 0.12 is entered for the heat H-88
    And lot 1 of the heat H-88 is inspected
    And the result 0.45 is entered for the heat H-88
    And the result 0.10 is entered for the heat H-88
    And lot 2 of the heat H-88 is inspected
    Then the lots are: held, rejected
    And a test keeps lot 1 from being released
    And a test keeps lot 2 from being sorted
    And a test keeps lot 2 from being re-examined
    When result 2 is voided
    Then the lots are: accepted, accepted
    And the certificate of lot 1 verifies, and says "Depth had failed with 0.45 mm"

  Scenario: A lot that a test has stopped can leave under a concession, which covers no later failure
    Given a part with the test depth = { max = 0.3, unit = "mm", per = "heat" }
    When the result 0.12 is entered for the heat H-88
    And lot 1 of the heat H-88 is inspected
    And the result 0.35 is entered for the heat H-88
    And the customer takes lot 1 under a concession
    Then the certificate of lot 1 verifies, and says "Depth of heat H-88 has failed with 0.35 mm"
    When the result 0.80 is entered for the heat H-88
    Then lot 1 is held

  Scenario: A lot whose result is voided waits again
    Given a part with the test salt_spray = { attribute = true, per = "lot" }
    When the result OK is entered for the lot 1
    And lot 1 is inspected
    Then lot 1 is accepted
    When result 1 is voided
    Then lot 1 is open

  Scenario: A lot whose heat is amended is judged by the right heat
    Given a part with the test depth = { max = 0.3, unit = "mm", per = "heat" }
    When the result 0.12 is entered for the heat H-88
    And lot 1 of the heat H-88 is inspected
    And the heat of lot 1 is amended to H-89
    Then lot 1 is open
    When the result 0.45 is entered for the heat H-89
    Then lot 1 is rejected

  Scenario Outline: A type test must not have expired on the day of inspection
    Given a part with the test fatigue = { min = 2000000, unit = "cycles", per = "type", valid_months = 12 }
    When lot 1 is inspected on 2025-03-10, as its sheet says
    And the result >2000000 is entered for the type, tested on <day>
    Then lot 1 is <state>

    Examples:
      | day        | state    |
      | 2024-03-09 | open     |
      | 2024-03-10 | accepted |
      | 2025-04-01 | accepted |

  Scenario Outline: A new revision judges a stored result by its own demands
    Given a part with the test fatigue = { min = 2000000, unit = "cycles", per = "type" }
    When the result 2400000 is entered for the type, tested on 2025-01-10
    And a new revision has <new> in place of <old>
    And lot 1 is inspected
    Then lot 1 is <state>

    Examples:
      | old               | new                          | state    |
      | min = 2000000     | min = 2200000                | accepted |
      | min = 2000000     | min = 3000000                | rejected |
      | "cycles"          | "hours"                      | open     |
      | per =             | description = "Wet", per =   | open     |
      | free_length = 370 | free_length = 372            | open     |
