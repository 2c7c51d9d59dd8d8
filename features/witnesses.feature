Feature: The witness of a 3.2 certificate
  Where there are accounts, a certificate names a witness only if they have confirmed the lot as it is now.

  Background:
    Given lot 1 of the heat H-88 is recorded

  Scenario: Without accounts, the witness is named as typed
    When the lot is certified with the witness for Example Rail
    Then the certificate says "Inspecting engineer"

  Scenario: An offer is no confirmation
    Given the witness has an account for Example Rail
    When the lot is offered to the witness
    And the lot is certified with the witness for Example Rail
    Then I am refused with "has not confirmed lot 1 yet"

  Scenario: Nobody confirms without the witness's password
    Given the witness has an account for Example Rail
    When the lot is offered to the witness
    And it is confirmed with the password "a mere guess"
    Then I am refused with "only the witness can do this"

  Scenario: A confirmation holds for the witness's own organisation, and for the lot as it was
    Given the witness has an account for Example Rail
    When the lot is offered to the witness
    And it is confirmed with the password "correct horse"
    And the lot is certified with the witness for Other Rail
    Then I am refused with "is a witness for Example Rail"
    When the lot is certified with the witness for Example Rail
    Then the certificate is valid
    When the lot's heat is amended to H-89
    And the whole lot is certified
    Then I am refused with "has changed since Inspecting engineer confirmed it"
