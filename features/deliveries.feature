Feature: Delivering a lot in parts
  Each delivery has a certificate of its own.

  Scenario: Deliveries never total more than the good springs
    When I record 50 springs of a lot of 200, of which these are out: 7
    And 150 springs are certified on delivery note DN-1
    And 50 springs are certified on delivery note DN-2
    Then I am refused with "49 of its 199 good springs are left"
    When the whole lot is certified
    Then I am refused with "49 springs are left"
    When 49 springs are certified on delivery note DN-2
    Then the certificate is valid

  Scenario: A certificate for the whole lot bars later deliveries
    When I record 50 springs of a lot of 200, of which these are out: none
    And the whole lot is certified
    And 1 spring is certified on delivery note DN-1
    Then I am refused with "covers the whole lot"

  Scenario: The same delivery note again gives the stored certificate, and counts once
    When I record 50 springs of a lot of 200, of which these are out: none
    And 120 springs are certified on delivery note DN-1
    And 120 springs are certified on delivery note DN-1
    Then I get the same file as before
    And the certificate says "Quantity 120"
    And the lot's balance is 80

  Scenario: A corrected reading makes a certificate outdated, until the same delivery is certified again
    When I record 50 springs of a lot of 200, of which these are out: none
    And 120 springs are certified on delivery note DN-1
    And F1 of spring 4 is corrected to 19000
    Then the certificate is not valid
    And the lot's recalled quantity is 120
    And the lot's balance is 79
    When 120 springs are certified on delivery note DN-1
    Then the certificate says "C-000001 revision 2"
    And the certificate is valid

  Scenario: A certificate is withdrawn when its lot is no longer good
    When I record 50 springs of a lot of 200, of which these are out: none
    And 120 springs are certified on delivery note DN-1
    And the lot is scrapped
    Then the certificate is not valid, and the reason has "scrapped"
    And the lot's recalled quantity is 120

  Scenario: Delivery notes whose digits are grouped differently are different notes
    When I record 50 springs of a lot of 200, of which these are out: none
    And 20 springs are certified on delivery note 1/23
    And 20 springs are certified on delivery note 12/3
    Then the springs are: 160 in the works, 40 shipped

  Scenario: A concession holds for its own customer
    When I record 50 springs of a lot of 200, of which these are out: 3, 7
    And the customer grants the concession CN-77
    And Example Metro gets 10 springs on delivery note DN-1
    And Example Bus gets 10 springs on delivery note DN-2
    Then I am refused with "Example Bus has conceded nothing"

  Rule: Each spring is in one place, and is certified for one delivery

    Background:
      When I record 50 springs of a lot of 200, of which these are out: none
      And Example Metro gets 120 springs on delivery note DN-1

    Scenario: A re-examination concerns the springs in the works
      When I re-examine 50 springs of a lot of 200, of which these are out: none
      Then I am refused with "it has 80 springs in the works, not 200"
      When I re-examine 13 springs of a lot of 80, of which these are out: none
      Then the springs are: 80 in the works, 120 shipped
      And the certificate is valid
      When 81 springs are certified on delivery note DN-2
      Then I am refused with "80 of its 200 good springs are left"
      When 80 springs are certified on delivery note DN-2
      Then the certificate says "covers the 80 that were in the works"
      And the certificate is valid

    Scenario: If the rest fails, the delivery loses its certificate and stays shipped
      When I re-examine 13 springs of a lot of 80, of which these are out: 3
      And 80 springs are sorted, of which these are out: 3, 70
      Then the springs are: 78 in the works, 120 shipped, 2 taken out
      And the certificate is not valid, and the reason has "after these springs had left"
      When 78 springs are certified on delivery note DN-1
      Then I am refused with "had left before the lot's last inspection"

    Scenario: A delivery that is taken back is in the works again
      When delivery note DN-1 is taken back
      Then the springs are: 200 in the works
      And the lot's balance is 200
      And the certificate is not valid, and the reason has "taken back"

    Scenario: Springs that come back do not pass on a sorting that they missed
      When I re-examine 13 springs of a lot of 80, of which these are out: 3
      And 80 springs are sorted, of which these are out: 3, 70
      And delivery note DN-1 is taken back
      Then the springs are: 198 in the works, 2 taken out
      And the lot's balance is 78

    Scenario: Scrapping springs in the works leaves the deliveries alone
      When 81 springs are scrapped
      Then I am refused with "it has 80 springs in the works, not 81"
      When 30 springs are scrapped
      Then the springs are: 50 in the works, 120 shipped, 30 scrapped
      And the lot's balance is 50
      And the certificate is valid

    Scenario: An outdated certificate is not quietly given to another delivery
      When F1 of spring 4 is corrected to 13100
      And Example Bus gets 120 springs on delivery note DN-1
      Then I am refused with "delivery note DN-1 went to Example Metro"
      When 20 springs are certified on delivery note DN-1
      Then I am refused with "120 springs left on delivery note DN-1, not 20"
      When 120 springs are certified on delivery note DN-1
      Then the certificate says "Example Metro"

    Scenario: Only a bought lot is returned
      When the lot goes back to its supplier
      Then I am refused with "it is on record with no supplier"
