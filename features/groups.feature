Feature: Groups, and the delivery of particular springs
  A spring that conforms belongs to the first group whose bound it does not exceed. Each spring is delivered once.

  Background:
    Given springs of 365 to 375 mm are all measured, and grouped as { yellow = 368, blue = 371, green = 375 }
    When I record a lot with the heights 365, 368, 368.1, 371, 370.2, 375, 376

  Scenario: A delivery takes a group, or the first springs of it
    When 2 of the blue springs go on delivery note D1
    Then the certificate says "2 springs: S3, S4."
    And the certificate does not say "S5"
    And the certificate says "in this delivery: 368.1 to 371.0 mm."
    And the certificate says "the results of the lot, and not of this delivery alone"
    And the certificate is valid
    When the yellow springs go on delivery note D2
    Then the groups have:
      | group  | in the works | shipped |
      | yellow | 0            | 2       |
      | blue   | 1            | 2       |
      | green  | 1            | 0       |
    When 2 of the blue springs go on delivery note D3
    Then I am refused with "has 1 spring in the works, not 2"

  Scenario: Only a good spring in the works can be delivered
    When the blue springs go on delivery note D1
    And spring S6 is scrapped by its id
    And S1,S3 are scanned for delivery note D2
    Then I am refused with "S3 was delivered already, on delivery note D1"
    When S1,S6 are scanned for delivery note D2
    Then I am refused with "S6 was scrapped"
    When S1,S7 are scanned for delivery note D2
    Then I am refused with "S7 was removed"
    When S1,S8 are scanned for delivery note D2
    Then I am refused with "no spring S8"
    When S1,s1 are scanned for delivery note D2
    Then I am refused with "S1 is named twice"
    When S1,S2 are scanned for delivery note D1
    Then I am refused with "its own note"
    And the springs are: 2 in the works, 3 shipped, 1 taken out, 1 scrapped
    When delivery note D1 is taken back
    And S1,S3 are scanned for delivery note D2
    Then the certificate is valid

  Scenario: After a delivery by quantity, nobody knows which springs of a group are left, and so they are scanned
    When 4 springs are certified on delivery note D1
    And the green springs go on delivery note D2
    Then I am refused with "cannot tell which springs"
    When S3,S4,S5 are scanned for delivery note D2
    Then I am refused with "2 of its 6 good springs are left"
    When S3,S6 are scanned for delivery note D2
    Then the certificate is valid

  Scenario: A correction changes what is said of the springs that have left, and never which they are
    When the blue springs go on delivery note D1
    And the height of S3 turns out to be 367.1
    And the height of S4 turns out to be 377
    And the height of S1 turns out to be 369
    Then the certificate is not valid
    When the blue springs go on delivery note D1
    Then the certificate says "S3 was delivered as blue"
    And the certificate says "S4 had left on this delivery note"
    And the certificate says "1 spring: S5."
    And the certificate says "the 2 springs supplied"
    And the certificate is valid
    And the springs are: 3 in the works, 3 shipped, 1 taken out
    When S1,S2,S6 are scanned for delivery note D2
    Then the certificate is valid
    And the first certificate is not valid
