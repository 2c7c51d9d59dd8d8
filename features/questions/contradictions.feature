Feature: Questions on what contradicts the part file or the lot's details
  A statement that could change the verdict or the certificate is a question. Where every answer gives the same
  result, nothing is asked. The part is HS-1 in revision B, of the hot-rolled steel IS 3195.

  Background:
    Given the drawing has the revision B
    And the sampling rule is aql = 1.5
    And the lot size is 50
    And the sheet has the column "F1": 13389, 13053, 12874, 13210, 13118, 12990, 13301, 12765

  Rule: The sheet must agree with what was given

    Scenario Outline: A sheet that states another <term> is asked about, and nothing is recorded until it is settled
      At AQL 1.5 a lot of 50 has n 8, and a lot of 500 has n 50. At AQL 1.0 a lot of 50 has n 13.

      Given the heat is H-88
      And the sheet has this above the header: <statement>
      When I record the sheet
      Then I am asked about "<said>"
      When I answer "sheet"
      Then I am refused with "Nothing was changed"
      When I record the sheet
      And I answer "as-given"
      Then the history is:
        | submission | verdict |
        | 1          | accept  |

      Examples:
        | term     | statement            | said     |
        | revision | Drawing revision:, C | rev. B   |
        | heat     | Heat No:, H-77       | H-77     |
        | material | Material:, AISI 302  | AISI 302 |
        | AQL      | AQL:, 1.0            | AQL: 1.0 |
        | lot size | Lot size:, 500       | 500      |

    Scenario Outline: <what> is no contradiction
      Given the sheet has this above the header: <statement>
      When I check the sheet
      Then nothing is asked, and the verdict is accept

      Examples:
        | what                            | statement                   |
        | A form's own revision           | Format No:, QA/12, Rev:, D  |
        | A material of the same family   | Material:, EN 10089         |
        | A material that is not known    | Material:, spring steel     |
        | A lot size with the same plan   | Lot size:, 48               |

  Rule: The records must agree with what was given

    Scenario: A part file whose revision has been superseded is asked about
      When I record the sheet
      And the lot number is 2612
      And the drawing has the revision A
      And the sheet has the column "F1": 13104, 13001, 13302, 12903, 13250, 12811, 13177, 13066
      And I record the sheet
      Then I am asked "revision B has superseded it"
      When I answer "earlier"
      Then the verdict is accept

    Scenario: A lot does not escape its supplier's tightened inspection by naming none
      Two rejections tighten the inspection of Acme's lots, which then need 13 springs.

      Given the supplier is Acme
      And the lot size is 200
      And these lots are recorded: R R
      And no supplier is given
      And the lot number is 2612
      And the lot size is 50
      When I record these readings of F1: 13104, 13001, 13302, 12903, 13250, 12811, 13177, 13066
      Then I am asked "names no supplier"
      When I answer "same-supplier"
      Then the plan is n 13, Ac 0, Re 1
      And the verdict is incomplete
