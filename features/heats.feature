Feature: The heats of a lot
  A fault in the steel concerns every lot that was made of that heat.

  Scenario Outline: A lot of several heats is held by each
    Given lot 1 of the heats <text> is recorded
    And lot 2 of the heat H-890 is recorded
    When the heat <heat> is held
    Then these lots are on hold: 1

    Examples:
      | text          | heat |
      | H-88, H-89    | h89  |
      | H-88 H-89     | H-89 |
      | H-88 and H-89 | H-88 |
      | H-88/89       | H-89 |
      | 4711 4712     | 4712 |

  Scenario: A heat's hold stops the lots that are still to come
    Given lot 1 of the heat H-88 is recorded
    When the heat H-88 is held
    And lot 2 of the heat H-88 is recorded
    Then the command exits with 1
    And these lots are on hold: 1, 2
    When the heat H-88 is released
    And lot 3 of the heat H-88 is recorded
    Then the command exits with 0
    And these lots are on hold: none

  Scenario: A lot that is on hold already does not miss its heat's hold
    Given lot 1 of the heat H-88 is recorded
    When the lot is held because "the label is missing"
    And the heat H-88 is held
    And hold 1 is released
    Then these lots are on hold: 1
    When the lot is released
    Then I am refused with "its whole heat H-88 is on hold"

  Scenario: Releasing a heat leaves a lot's other holds
    Given lot 1 of the heat H-88 is recorded
    When the heat H-88 is held
    And the lot is held because "the label is missing"
    And the heat H-88 is released
    Then the open holds are: 2

  Scenario: A lot gets a warning if another lot of its heat is on hold
    Given lot 1 of the heat H-88 is recorded
    When the lot is put on hold
    And lot 2 of the heats H-87, H-88 is recorded
    Then the verdict is accept
    And I am warned about "HS-1, lot 1"
    When lot 3 of the heat H-87 is recorded
    Then there is no warning

  Scenario: A heat that only a certificate names is the lot's heat
    When I record 50 springs of a lot of 200, of which these are out: none
    And the whole lot is certified with the heat H-88
    And the heat H-88 is held
    Then the certificate is not valid, and the reason has "is on hold"

  Scenario: No certificate names a heat that is on hold
    When I record 50 springs of a lot of 200, of which these are out: none
    And the heat H-88 is held
    And the whole lot is certified with the heat H-88
    Then I am refused with "the heat H-88 is on hold"
