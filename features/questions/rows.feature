Feature: Questions on rows
  Only a real spring, counted once, may fill a place in the sample.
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

  Rule: A row that may be no spring does not fill the sample

    Scenario Outline: A row is asked about if <case>
      The means of the first three rows are 13105.3 N and 155.17 mm.

      Given the sheet's last row is: <row>
      When I check the sheet
      Then I am asked "<question>"
      And the answer "no-spring" gives the verdict incomplete
      And the answer "spring" gives the verdict accept

      Examples:
        | case                                    | row                   | question                       |
        | its id breaks the pattern of the others | Średnia, 13180, 155.4 | is not written like the others |
        | its id is that of another row again     | 03, 12880, 155.5      | is it the same spring          |
        | it is the mean of the other rows        | 4, 13105.3, 155.17    | the mean of the other readings |
        | it holds the upper limits               | 4, 14843, 157         | 14843                          |

    Scenario: A row with a known label, such as Mean, is left out without a question
      Given the sheet's last row is: Mean, 13105, 155.2
      When I check the sheet
      Then nothing is asked, and the verdict is incomplete

  Rule: A spring counts only once

    Scenario: A second test replaces the first only if a person says so
      Given the sheet's last row is: 4, 10400, 154.9
      And the sheet has this as a further row: 4R, 13210, 154.9
      When I check the sheet
      Then I am asked about "4R"
      And the answer "retest" gives the verdict accept
      And the answer "no-spring" gives the verdict reject

    Scenario: A sheet with the same id twice is refused
      Given the sheet's last row is: 3, 13210, 154.9
      When I check the sheet
      Then I am refused with "3"

    Scenario: Ids that two files write differently are asked about
      Given the agreed plan is n 5, Ac 0
      And the file "more.csv":
        | id | F1    | De    |
        | 04 | 13210 | 154.9 |
      When I check the files
      Then I am asked about "04"
      And the answer "different" gives the verdict accept

    Scenario: Two files are asked about if their ids agree but another column of names does not
      Given this sheet:
        | id | Mark | F1    |
        | 1  | T101 | 13389 |
        | 2  | T102 | 13053 |
      And the file "diameters.csv":
        | id | Mark | De    |
        | 1  | T103 | 155.2 |
        | 2  | T104 | 154.7 |
      And the agreed plan is n 2, Ac 0
      When I check the files
      Then I am asked about "T103"
      And the answer "by-column" gives the verdict incomplete
      And the answer "by-id" gives the verdict accept

  Rule: What a workbook hides is neither used nor dropped without a question

    Scenario Outline: A row that <state> is asked about
      Row 5 of the workbook is spring 4.

      Given the sheet is a workbook in which row 5 <state>
      When I check the file
      Then 1 question is open
      And the answer "leave-out" gives the verdict incomplete
      And the answer "read" gives the verdict accept

      Examples:
        | state                |
        | is hidden            |
        | is struck through    |
        | is on a hidden sheet |

    Scenario: A formula that was never calculated is no reading
      Given the sheet is a workbook in which cell B5 has a formula with no value: =13*1000
      When I check the file
      Then 1 question is open
      And the answer "unmeasured" gives the verdict incomplete
