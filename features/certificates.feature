Feature: Inspection certificates to EN 10204
  A certificate is the maker's word on a lot. The maker here is Example Springs, and the approver is QM.
  At AQL 1.0 a lot of 200 has a sample of 50 springs, with Ac 1 and Re 2.

  Rule: Only a recorded lot that is accepted or conceded gets a certificate

    Scenario Outline: A lot that is <state> gets no certificate
      When I record <springs> springs, of which these are out: <out>
      And the whole lot is certified
      Then I am refused with "<state>"

      Examples:
        | state      | springs | out  |
        | rejected   | 50      | 1, 2 |
        | incomplete | 49      | none |

    Scenario: A lot that was only checked, and not recorded, gets no certificate
      Given these lots are recorded: A
      And the lot number is 2611
      When I check 50 springs, of which these are out: none
      And the whole lot is certified
      Then I am refused with "not on record"

    Scenario: A lot with an open question gets no certificate
      When I record 50 springs that are good, except:
        | spring | F1     |
        | 7      | 133890 |
      And the whole lot is certified
      Then I am refused with "question"

    Scenario Outline: An accepted lot gets no certificate once <event>
      When I record 50 springs, of which these are out: none
      And <event>
      And the whole lot is certified
      Then I am refused with "<words>"

      Examples:
        | event                                                      | words              |
        | the lot is put on hold                                     | on hold            |
        | the lot is scrapped                                        | scrapped           |
        | the last inspection is voided, for the reason "wrong part" | voided: wrong part |

    Scenario: A certificate needs the name of its approver
      When I record 50 springs, of which these are out: none
      And the whole lot is certified without an approver
      Then I am refused with "approver"

    Scenario: A certificate may name another order than the lot's, but not another heat
      Given the heat is H-88
      And the order is PO-4711
      When I record 50 springs, of which these are out: none
      And the whole lot is certified with the heat H-89
      Then I am refused with "heat H-88"
      When the whole lot is certified with the order PO-4712
      Then the certificate says "order PO-4712"

  Rule: A certificate states what was found, and all that changed the verdict

    Scenario: A certificate names the lot, the limits, the quantity and the approver
      Given the heat is H-88
      And the order is PO-4711
      And the customer is Example Rail
      When I record 50 springs, of which these are out: 7
      And the whole lot is certified
      Then the certificate says:
        | what                            | words                        |
        | its number                      | C-000001                     |
        | its type                        | EN 10204, type 3.1           |
        | the maker                       | Example Springs              |
        | the customer                    | Example Rail                 |
        | the order                       | PO-4711                      |
        | the lot and the part            | lot 2611 of HS-1             |
        | the heat                        | H-88                         |
        | the limits                      | 11327 to 14843               |
        | the decision rule               | simple acceptance            |
        | that only a sample was measured | only the 50 springs          |
        | the spring that was removed     | 1 spring (no. 7)             |
        | its sample's count              | 1 did not conform            |
        | the quantity without it         | Quantity 199                 |
        | the approver                    | Approved by QM               |
        | the approver's independence     | independent of production    |
      And the certificate does not say "Delivery note"

    Scenario: A certificate tells of a rejection, a rework and a re-examination
      When I record 50 springs, of which these are out: 3, 7
      And the lot is reworked
      And I re-examine 50 springs, of which these are out: none
      And the whole lot is certified
      Then the certificate says "rejected, for F1"
      And the certificate says "reworked"
      And the certificate says "re-examined every spring"

    Scenario: A certificate prints an answer that changed a reading, with the name of who gave it
      When I record 50 springs that are good, except:
        | spring | F1     |
        | 7      | 133890 |
      And I answer "13389"
      And the whole lot is certified
      Then the certificate says "133890"
      And the certificate says "Inspector 1"

    Scenario: A certificate says that the inspector declared the sample, and names the bad springs beyond it
      When I record 60 springs, of which these are out: 55, 56
      And I declare that the first rows are the sample
      And the whole lot is certified
      Then the certificate says "declared the first rows"
      And the certificate says "no. 55, 56"
      And the certificate says "Quantity 198"

    Scenario: A certificate tells of a severity that was laxer than the one due
      Given these lots are recorded: R R
      And the severity is normal
      And these lots are recorded: A
      When the whole lot is certified
      Then the certificate says "tightened"

    Scenario: The figures are those of the springs that are supplied
      When I record 50 springs, of which these are out: 7
      And the whole lot is certified
      Then the certificate says "1 did not conform and was removed"
      And the certificate does not say "20000"
      And the certificate is valid

  Rule: Each type says only what it may

    Background:
      Given these lots are recorded: A

    Scenario Outline: Type <type> is a <title>
      When the whole lot is certified with the type <type>
      Then the certificate says "<title>"
      And the certificate does not say "<more>"
      And the certificate is valid

      Examples:
        | type | title                     | more                      |
        | 2.1  | Declaration of compliance | 11327 to 14843            |
        | 2.2  | Test report               | independent of production |

    Scenario: Type 3.2 needs a witness
      When the whole lot is certified with the type 3.2
      Then I am refused with "second validator"

    Scenario: A certificate is in the language that is asked for
      When the whole lot is certified with the language de
      Then the certificate says "Abnahmeprüfzeugnis"

  Rule: A certificate that was issued is never changed

    Background:
      Given these lots are recorded: A

    Scenario: The numbers have no gaps, and a refused certificate uses none
      When the whole lot is certified
      And these lots are recorded: R
      And the whole lot is certified
      And these lots are recorded: A
      And the whole lot is certified
      Then the first certificate says "C-000001"
      And the certificate says "C-000002"

    Scenario: Asking again gives the stored file, even with other details
      When the whole lot is certified with the order PO-4711
      And the whole lot is certified with the order PO-4712
      Then I get the same file as before
      And I am told "NOT applied"

    Scenario: A correction is a new revision, and the earlier one is no longer valid
      When the whole lot is certified with the order PO-4711
      And the certificate is corrected to the order PO-4712, for the reason "wrong order"
      Then the certificate says "replaces C-000001 revision 1: wrong order"
      And the certificate is valid
      And the first certificate is not valid, and the reason has "C-000001 revision 2"

    Scenario: A certificate is no longer valid when its inspection is voided
      When the whole lot is certified
      And the last inspection is voided, for the reason "mixed up"
      Then the certificate is not valid, and the reason has "voided: mixed up"

    Scenario: A file that is not the one on record is not valid
      When the whole lot is certified
      And one byte of the certificate is changed
      Then the certificate is not valid

  Rule: A signature shows the customer who made the certificate, and that it is unchanged

    Background:
      Given these lots are recorded: A

    Scenario: A signed certificate passes, until one byte of it is changed
      Given the company has made a key, and the customer has its public certificate
      When the whole lot is certified
      Then the customer's check of the signature passes
      When one byte of the certificate is changed
      Then the customer's check of the signature fails

    Scenario: A certificate with no signature fails when the customer asks for proof of its maker
      When the whole lot is certified
      And the company has made a key, and the customer has its public certificate
      Then the customer's check of the signature fails
