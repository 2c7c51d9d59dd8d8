Feature: The dossier of a delivery note
  The customer gets every paper of a dispatch in one PDF, and nothing that the works keeps for itself.

  Background:
    Given lot 1 of the heat H-88 is recorded

  Scenario: A heat's document is for the customer, and a lot's only if that is said
    When "Melt 5521" is attached to the heat H-88
    And "Scrap costs" is attached to the lot
    And "Fatigue test" is attached to the lot for the customer
    And 20 springs are certified on delivery note DN-1
    Then the dossier of DN-1 ends with: Melt 5521, Fatigue test

  Scenario: A lot on hold has no dossier
    When 20 springs are certified on delivery note DN-1
    And the lot is held because "cracks"
    And the dossier of DN-1 is asked for
    Then I am refused with "lot 1 is on hold"

  Scenario: A heat's entry is not changed under another spelling
    When the heat "H-88" is entered with C=0.52
    And the heat "H 88" is entered with C=0.25
    Then I am refused with "use that spelling"

  Scenario: A figure that has lost its decimal point is refused
    When the heat "H-88" is entered with C=52
    Then I am refused with "C=52 is impossible"
