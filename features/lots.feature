Feature: A lot's life after its verdict
  A lot has one size and one state. At AQL 1.0 a lot of 200 has a sample of 50 springs, with Ac 1 and Re 2.

  Rule: A lot's state decides what can be done with it

    Scenario: Each state allows only these steps
      Then the steps that a lot may take are
        | state    | step       | leads to                           |
        | open     | inspect    | open, accepted, rejected           |
        | open     | correct    | open, accepted, rejected           |
        | open     | hold       | held                               |
        | open     | scrap      | scrapped                           |
        | open     | void       | open, accepted, rejected, conceded |
        | open     | amend      | open                               |
        | open     | result     | open, accepted, rejected           |
        | open     | take-back  | open                               |
        | open     | return     | returned                           |
        | open     | import     | closed                             |
        | accepted | certify    | accepted                           |
        | accepted | release    | accepted                           |
        | accepted | hold       | held                               |
        | accepted | fail       | held                               |
        | accepted | reexamine  | open, accepted, rejected           |
        | accepted | correct    | open, accepted, rejected           |
        | accepted | scrap      | scrapped                           |
        | accepted | void       | open, accepted, rejected, conceded |
        | accepted | amend      | accepted                           |
        | accepted | result     | open, accepted                     |
        | accepted | take-back  | accepted                           |
        | accepted | return     | returned                           |
        | rejected | sort       | accepted, rejected                 |
        | rejected | rework     | rejected                           |
        | rejected | reexamine  | open, accepted, rejected           |
        | rejected | concession | conceded                           |
        | rejected | scrap      | scrapped                           |
        | rejected | correct    | open, accepted, rejected           |
        | rejected | answer     | rejected                           |
        | rejected | hold       | held                               |
        | rejected | void       | open, accepted, rejected, conceded |
        | rejected | amend      | rejected                           |
        | rejected | result     | open, accepted, rejected           |
        | rejected | take-back  | rejected                           |
        | rejected | return     | returned                           |
        | conceded | certify    | conceded                           |
        | conceded | fail       | held                               |
        | conceded | release    | conceded                           |
        | conceded | hold       | held                               |
        | conceded | scrap      | scrapped                           |
        | conceded | void       | open, accepted, rejected, conceded |
        | conceded | amend      | conceded                           |
        | conceded | result     | conceded, accepted                 |
        | conceded | take-back  | conceded                           |
        | conceded | return     | returned                           |
        | held     | release    | open, accepted, rejected, conceded, held |
        | held     | hold       | held                               |
        | held     | sort       | held                               |
        | held     | fail       | held                               |
        | held     | scrap      | scrapped                           |
        | held     | void       | held                               |
        | held     | amend      | held                               |
        | held     | result     | held                               |
        | held     | concession | conceded                           |
        | held     | take-back  | held                               |
        | held     | return     | returned                           |
        | closed   | void       | open                               |

    Scenario: A rejection says what failed and what can be done
      Given I read the results on the screen
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      Then I am told "Failed: F1"
      And I am told "sorted, reworked and re-examined, or scrapped"
      And the lot is rejected, with 0 good springs
      When the whole lot is certified
      Then I am refused with "is rejected, and cannot be certified"

    Scenario: A scrapped lot stays scrapped
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And the lot is scrapped
      And I re-examine 50 springs of a lot of 200, of which these are out: none
      Then I am refused with "Nothing more can be done with it"

    Scenario: A step that the state does not allow is refused, and changes nothing
      When I record 50 springs of a lot of 200, of which these are out: 7
      And the customer grants the concession CN-77
      Then I am refused with "is accepted"
      And the lot is accepted, with 199 good springs

  Rule: A rejected lot may be sorted or reworked

    Scenario: Sorting needs every spring, and those that fail are removed and named
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And 199 springs are sorted, of which these are out: 3, 7, 120
      Then I am refused with "every one of its 200 springs"
      When 200 springs are sorted, of which these are out: 3, 7, 120
      Then the lot is accepted, with 197 good springs
      When the whole lot is certified
      Then the certificate says "accepted after sorting"
      And the certificate says "no. 3, 7, 120"

    Scenario: A spring that failed in the sample does not pass in the sorting
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And 200 springs are sorted, of which these are out: 120
      Then the lot is accepted, with 197 good springs

    Scenario: Sorting covers what failed, and the sample still counts for the rest
      Given the drawing lists F1 = { length = 310 }; De = { class = "minor" }
      When I record 50 springs that are good, except:
        | spring | F1    | De  |
        | 3, 7   | 20000 |     |
        | 50     |       | 159 |
      And 200 springs are sorted, of which these are out: 3, 7, 120
      Then the lot is accepted, with 196 good springs

    Scenario: After rework only new readings count
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And the lot is reworked
      Then the lot is rejected, with 0 good springs
      When 200 springs are sorted, of which these are out: 120
      Then the lot is accepted, with 199 good springs

    Scenario: After rework the lot is sorted on every characteristic
      Given the drawing lists F1 = { length = 310 }; De = { class = "minor" }
      When I record 50 springs that are good, except:
        | spring | F1    | De |
        | 3, 7   | 20000 |    |
      And the lot is reworked
      And 200 springs are sorted, of which these are out: none
      Then I am refused with "De"

    Scenario: A question that the rejection left unasked is asked before the lot is sorted
      When I check 50 springs of a lot of 200, of which these are out: 3, 7
      And the sheet has this below the table: Sprężyna 9 pęknięta
      And I record the sheet
      Then nothing is asked, and the verdict is reject
      When 200 springs are sorted, of which these are out: 3, 7
      Then I am asked about "Sprężyna 9 pęknięta"
      When I answer "nonconforming"
      Then the lot is accepted, with 197 good springs

  Rule: A rejected lot may be re-examined, with a new sample

    Scenario: A lot may shrink on re-examination, and never grow
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And I re-examine 50 springs of a lot of 201, of which these are out: none
      Then I am refused with "may shrink but never grow"
      When I re-examine 50 springs of a lot of 190, of which these are out: none
      Then the lot is accepted, with 190 good springs

    Scenario: The rejected readings in another order are no re-examination
      In reverse order, the two bad springs would stand beyond the sample.

      When I record 60 springs of a lot of 200, of which these are out: 1, 2
      And the rows are put in reverse order
      And I re-examine the sheet
      Then I am refused with "readings that failed in submission 1"
      And the lot is rejected, with 0 good springs

  Rule: The customer may take a rejected lot under a concession

    Scenario: A concession claims no conformity
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And the customer grants the concession CN-77
      Then the lot is conceded, with 200 good springs
      When the whole lot is certified
      Then the certificate says "concession CN-77"
      And the certificate says "F1 20000 N"
      And the certificate says "No conformity is claimed"
      And the certificate is valid

    Scenario: A concession does not cover a spring that broke or was marked as bad
      When I check 50 springs of a lot of 200, of which these are out: 3, 7
      And the sheet has this below the table: Spring 9 cracked
      And I record the sheet
      And the customer grants the concession CN-77
      Then I am asked about "Spring 9 cracked"
      When I answer "nonconforming"
      Then the lot is conceded, with 199 good springs

    Scenario: A reworked lot gets no concession, because its readings no longer count
      When I record 50 springs of a lot of 200, of which these are out: 3, 7
      And the lot is reworked
      And the customer grants the concession CN-77
      Then I am refused with "rework"
