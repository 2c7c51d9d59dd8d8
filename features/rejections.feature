Feature: A rejection cannot be shed
  The agreed plan takes 8 springs, and one that fails rejects the lot. F1 must lie from 11327 to 14843 N.

  Background:
    Given the agreed plan is n 8, Ac 0

  Rule: Readings that come again more exactly than chance explains are asked about

    Scenario: A re-examination that is the rejected sheet with its bad row replaced
      When I record these readings of F1: 13011, 9000, 12733, 13150, 12964, 13305, 12877, 13236
      And I re-examine these readings of F1: 13011, 13422, 12733, 13150, 12964, 13305, 12877, 13236
      Then I am asked about "the rejected submission 1"
      When I answer "copied"
      Then I am refused with "Measure a new sample"
      And the lot is rejected, with 0 good springs

    Scenario: After a void, the certificate tells of the rejection and of the readings that were kept
      When I record these readings of F1: 13011, 9000, 12733, 13150, 12964, 13305, 12877, 13236
      And the last inspection is voided, for the reason "spring 2 was not seated"
      And I record these readings of F1: 13011, 13422, 12733, 13150, 12964, 13305, 12877, 13236
      Then I am asked about "the voided submission 1"
      When I answer "others-kept"
      And the whole lot is certified
      Then the certificate says "spring 2 was not seated"
      And the certificate says "Only the failing readings were taken again"

    Scenario: A voided rejection is known again under another lot number
      When I record these readings of F1: 13011, 9000, 12733, 13150, 12964, 13305, 12877, 13236
      And the last inspection is voided, for the reason "wrong lot"
      And the lot number is 2700
      And I record these readings of F1: 13011, 13422, 12733, 13150, 12964, 13305, 12877, 13236
      Then I am asked about "a voided inspection of lot 2611"

    Scenario: A voided sheet that comes again with its failure sheds nothing, and is not asked about
      When I record these readings of F1: 13011, 9000, 12733, 13150, 12964, 13305, 12877, 13236
      And the last inspection is voided, for the reason "wrong lot size"
      And the lot size is 180
      And I record the same sheet again
      Then nothing is asked, and the verdict is reject

    Scenario: After a rework, a sorting may not repeat the sample's readings
      Given the lot size is 8
      When I record these readings of F1: 13011, 9000, 12733, 13150, 12964, 13305, 12877, 13236
      And the lot is reworked
      And it is sorted by these readings of F1: 13011, 13422, 12733, 13150, 12964, 13305, 12877, 13236
      Then I am asked about "the rejected submission 1"

    Scenario: A row that was dragged down is no sample
      Given the agreed plan is n 13, Ac 0
      When I check these readings of F1: 13011, 13422, 12733, 13150, 12964, 13305, 13305, 13305, 13305, 13305, 13305, 13305, 13305, 13305, 13305, 13305
      Then I am asked "Springs 7 to 16 repeat the F1 of spring 6"
      And the answer "copied" gives the verdict incomplete
      And the answer "measured" gives the verdict accept

    Scenario: A coarse dial gives the same readings by chance, and nothing is asked
      Given the drawing lists De = {}
      When I record these readings of De: 155, 155, 156, 155, 155, 155, 155, 155
      And the lot number is 2612
      And I record these readings of De: 155, 155, 155, 155, 155, 156, 155, 155
      Then nothing is asked, and the verdict is accept

  Rule: A rejected lot does not start afresh under a longer name

    Scenario Outline: A suffix or other leading zeros are asked about
      Given the <name> is <first>
      When I record 8 springs, of which these are out: 2
      And the <name> is <second>
      And I record 8 springs, of which these are out: none
      Then I am asked about "<first>"
      When I answer "<answer>"
      Then I am refused with "is rejected"

      Examples:
        | name       | first | second       | answer        |
        | lot number | 2611  | 2611-R       | same-lot      |
        | lot number | L-007 | L-7          | same-lot      |
        | supplier   | Acme  | Acme Pvt Ltd | same-supplier |

    Scenario Outline: Lot <second> after lot <first> is another lot
      Given the lot number is <first>
      When I record 8 springs, of which these are out: <out>
      And the lot number is <second>
      And I record 8 springs, of which these are out: none
      Then nothing is asked, and the verdict is accept

      Examples:
        | first  | out  | second |
        | 1      | 2    | 10     |
        | 2611-A | 2    | 2611-B |
        | 2611   | none | 2611-R |

  Rule: What is found after the verdict stops the lot

    Scenario: A later sheet that raises a question holds the lot until it is answered and released
      When I record 8 springs, of which these are out: none
      And I record this sheet:
        | id | F1    | Remarks |
        | 21 | 13011 |         |
        | 22 | 13422 | cracked |
        | 23 | 12733 |         |
      Then the lot is held, with 200 good springs
      When I answer "harmless"
      And the lot is released
      Then the lot is accepted, with 200 good springs

    Scenario: A failure that the concession does not know holds a conceded lot
      When I record 8 springs, of which these are out: 2
      And the customer grants the concession CN-7
      And I record the springs 21 to 23, of which these are out: 22
      Then the lot is held, with 200 good springs

    Scenario: Late failures add up, and once they reach Re only a sorting ends the hold
      Given the agreed plan is n 8, Ac 1
      When I record 8 springs, of which these are out: none
      And I record the springs 21 to 23, of which these are out: 22
      And the lot is released, with those springs removed
      And I record the springs 31 to 33, of which these are out: 32
      And the lot is released, with those springs removed
      Then I am refused with "2 springs failed since its verdict"
      When 200 springs are sorted, of which these are out: 22, 32
      And the lot is released
      Then the lot is accepted, with 198 good springs
