Feature: Amending a lot's details
  A wrong heat, order, customer or concession's reference is put right with no void.

  Scenario: An amendment outdates the certificates, and their revisions have the right heat
    Given lot 1 of the heat H-88 is recorded
    When 120 springs are certified on delivery note D1
    And the lot's heat is amended to H-89
    Then the lot is accepted, with 200 good springs
    And the certificate is not valid, and the reason has "were amended"
    When 120 springs are certified on delivery note D1
    Then the certificate says "Heat number H-89"
    And the certificate is valid
    And the lot's balance is 80

  Scenario: A lot is no longer held with the heat that it had by mistake
    Given lot 1 of the heat H-88 is recorded
    When the lot's heat is amended to H-89
    And the heat H-88 is held
    Then these lots are on hold: none
    When the lot's heat is amended to H-88
    Then these lots are on hold: 1

  Scenario: An amendment ends no hold
    Given lot 1 of the heat H-88 is recorded
    When the heat H-88 is held
    And the lot's heat is amended to H-89
    Then these lots are on hold: 1
    When the heat H-88 is released
    Then these lots are on hold: none

  Scenario: An amendment outlasts the void of a later submission
    Given lot 1 of the heat H-88 is recorded
    When I re-examine 50 springs of a lot of 200, of which these are out: none
    And the lot's heat is amended to H-89
    And the last inspection is voided, for the reason "another lot's file"
    Then the lot's heat is H-89

  Scenario: A concession's reference is put right, but it moves to no other customer
    Given the lot is made for Acme
    When I record 50 springs of a lot of 200, of which these are out: 3, 7
    And the customer grants the concession K-17
    And the lot's customer is amended to Bolt
    Then I am refused with "holds for no other customer"
    When the lot's reference is amended to K-71
    Then the lot is conceded, with 200 good springs
    When the whole lot is certified
    Then the certificate says "K-71"
    And the certificate does not say "K-17"
