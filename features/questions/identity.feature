Feature: Questions on whose readings these are
  A lot is accepted only on its own readings, and by its own drawing. Here it is lot 2611 of the part HS-1.
  Four springs are the sample, and none may fail. F1 must lie from 11327 to 14843 N, and De from 153 to 157 mm.

  Background:
    Given the drawing lists F1 = { length = 310 }; De = {}
    And the agreed plan is n 4, Ac 0
    And this sheet:
      | id | F1    | De    |
      | 1  | 13389 | 155.2 |
      | 2  | 13053 | 154.7 |
      | 3  | 12874 | 155.6 |
      | 4  | 13210 | 154.9 |

  Rule: The file must be this lot's

    Scenario: Another lot's rows are not this lot's sample
      Given the sheet has the column "Lot": 2610, 2610, 2611, 2611
      When I check the sheet
      Then I am asked "but this is lot 2611"
      And the answer "leave-out" gives the verdict incomplete
      And the answer "this-lot" gives the verdict accept

    Scenario Outline: A file that names another <what> is asked about
      Given the sheet has this above the header: <label>, <name>
      When I check the sheet
      Then I am asked about "<name>"
      And the answer "leave-out" gives the verdict incomplete
      And the answer "this-lot" gives the verdict accept

      Examples:
        | what | label    | name  |
        | lot  | Lot:     | 1802  |
        | part | Part no: | HS-12 |

    Scenario: Another lot size in the file gives only a warning, where the plan is the same
      Given the sheet has this above the header: Lot size:, 5000
      When I check the sheet
      Then nothing is asked, and the verdict is accept
      And I am warned about "5000"

  Rule: The records show what one file alone cannot

    Scenario: Readings that are on record for another lot are asked about, in whatever order they come
      When I record the sheet
      And the lot number is 2612
      And the rows are put in reverse order
      And I record the sheet
      Then I am asked about "2611"
      When I answer "this-lot"
      Then the verdict is accept
      And I am warned about "2611"

    Scenario Outline: Wider limits under the same revision are asked about, if only they accept the lot
      The tolerance on F1 is widened from 1758 to 3000 N. Spring 1 has 15500 N.

      When I record the sheet
      And the lot number is 2612
      And the drawing lists F1 = { length = 310, tolerance = 3000 }; De = {}
      And the sheet has the column "F1": 15500, 13001, 13302, 12903
      And I record the sheet
      Then I am asked "revision"
      When I answer "<answer>"
      Then the upper limit of F1 is <limit>
      And the verdict is <verdict>

      Examples:
        | answer   | limit | verdict |
        | recorded | 14843 | reject  |
        | changed  | 16085 | accept  |

    Scenario: Wider limits under a new revision are not asked about
      When I record the sheet
      And the lot number is 2612
      And the drawing has the revision B
      And the drawing lists F1 = { length = 310, tolerance = 3000 }; De = {}
      And the sheet has the column "F1": 15500, 13001, 13302, 12903
      And I record the sheet
      Then nothing is asked, and the verdict is accept

    Scenario Outline: A rejected lot does not start afresh when its <name> is spelt another way
      Given the <name> is <first>
      And the sheet's last row is: 4, 10400, 154.9
      When I record the sheet
      And the <name> is <second>
      And the sheet has the column "F1": 13104, 13001, 13302, 12903
      And I record the sheet
      Then I am asked about "<first>"
      And the history is:
        | submission | verdict |
        | 1          | reject  |
      When I answer "<answer>"
      Then I am refused with "is rejected"

      Examples:
        | name       | first     | second   | answer        |
        | lot number | 2611-A    | 2611A    | same-lot      |
        | supplier   | Acme Ltd. | ACME ltd | same-supplier |

    Scenario: A re-examination is asked about if it has only readings of the rejected sample, and chance could explain that
      Given the drawing lists De = {}
      When I record these readings of De: 158, 155, 156, 155, 156
      And I re-examine these readings of De: 155, 156, 156, 155
      Then 1 question is open
      And the lot is rejected, with 0 good springs
      When I answer "measured-anew"
      Then the lot is accepted, with 200 good springs
