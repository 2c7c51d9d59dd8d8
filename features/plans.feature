Feature: Sampling plans that count springs
  The plans are those of IS 2500 (Part 1), which is ISO 2859-1, unless the contract names another.

  Rule: A single plan has one sample

    Scenario Outline: The lot size, the level and the AQL give the plan
      Where the table has an arrow, the plan that it points to is used, with its own sample size.

      Given the sampling rule is aql = <AQL>; level = "<level>"
      When I check <n> springs of a lot of <lot>, of which these are out: none
      Then the plan is n <n>, Ac <Ac>, Re <Re>
      And the verdict is accept

      Examples:
        | lot  | level | code letter   | AQL | n   | Ac | Re |
        | 150  | II    | F, arrow to E | 1.0 | 13  | 0  | 1  |
        | 151  | II    | G, arrow to H | 1.0 | 50  | 1  | 2  |
        | 1000 | II    | J             | 1.0 | 80  | 2  | 3  |
        | 1000 | I     | G             | 2.5 | 32  | 2  | 3  |
        | 1000 | III   | K             | 2.5 | 125 | 7  | 8  |

    Scenario Outline: Tightened inspection allows fewer nonconforming springs, and reduced inspection has a smaller sample
      Given the sampling rule is aql = 2.5
      And the severity is <severity>
      When I check <n> springs of a lot of 1000, of which these are out: <out>
      Then the plan is n <n>, Ac <Ac>, Re <Re>
      And the verdict is <verdict>

      Examples:
        | severity  | n  | Ac | Re | out    | verdict |
        | normal    | 80 | 5  | 6  | 1 to 5 | accept  |
        | normal    | 80 | 5  | 6  | 1 to 6 | reject  |
        | tightened | 80 | 3  | 4  | 1 to 3 | accept  |
        | tightened | 80 | 3  | 4  | 1 to 4 | reject  |
        | reduced   | 32 | 3  | 4  | 1 to 3 | accept  |
        | reduced   | 32 | 3  | 4  | 1 to 4 | reject  |

    Scenario: No lot is judged without the AQL of the contract
      Given the sampling rule is level = "II"
      When I check 50 springs, of which these are out: none
      Then I am refused with "aql"

  Rule: A double plan takes a second sample when the first does not decide
    At AQL 1.0 a lot of 2000 has two samples of 80. The first has Ac 1 and Re 3. Both together have Ac 4 and Re 5.

    Background:
      Given the sampling rule is aql = 1.0; plan = "double"
      And the lot size is 2000

    Scenario Outline: The first sample decides at Ac and at Re, and between them both samples are counted together
      When I check <springs> springs, of which these are out: <out>
      Then the plan is n <n>, Ac <Ac>, Re <Re>
      And the verdict is <verdict>
      And I am told "<words>"

      Examples:
        | springs | out              | n   | Ac | Re | verdict    | words                |
        | 80      | 1                | 80  | 1  | 3  | accept     | Ac is 1              |
        | 80      | 1, 2, 3          | 80  | 1  | 3  | reject     | Re 3                 |
        | 80      | 1, 2             | 160 | 4  | 5  | incomplete | draw 80 more springs |
        | 100     | 1, 2             | 160 | 4  | 5  | incomplete | draw 60 more springs |
        | 160     | 1, 2, 90, 91     | 160 | 4  | 5  | accept     | Ac is 4              |
        | 100     | 1, 2, 90, 91, 92 | 160 | 4  | 5  | reject     | Re 5                 |

    Scenario Outline: The second sample is asked for only once the first is fully measured
      The rest of the first sample may still reject the lot, and then no second one is drawn.

      When I check <springs> springs, of which these are out: 1, 2
      Then the plan is n 80, Ac 1, Re 3
      And the verdict is incomplete
      And I am told "<springs> of 80 springs are fully measured, 2 nonconforming so far"

      Examples:
        | springs |
        | 2       |
        | 79      |

    Scenario: A second sample that was not needed still hides nothing
      When I check 160 springs, of which these are out: 1, 90, 91
      Then the plan is n 80, Ac 1, Re 3
      And the verdict is incomplete
      And I am told "--first"

    Scenario: Under tightened inspection the single plan is used in its place
      Given the severity is tightened
      When I check 125 springs, of which these are out: 1, 2, 3
      Then the plan is n 125, Ac 2, Re 3
      And the verdict is reject

  Rule: A contract may name another plan

    Scenario: The plan "zero" keeps the sample of the single plan, and allows no nonconforming spring
      Given the sampling rule is aql = 1.0; plan = "zero"
      When I check 50 springs, of which these are out: 7
      Then the plan is n 50, Ac 0, Re 1
      And the verdict is reject

    Scenario Outline: The c = 0 plan has a sample size of its own, which is the same under every severity
      Given the sampling rule is aql = 1.0; plan = "c0"
      And the severity is <severity>
      When I check <springs> springs, of which these are out: <out>
      Then the plan is n 20, Ac 0, Re 1
      And the verdict is <verdict>

      Examples:
        | severity  | springs | out  | verdict    |
        | normal    | 20      | none | accept     |
        | normal    | 19      | none | incomplete |
        | normal    | 20      | 7    | reject     |
        | tightened | 20      | none | accept     |
        | reduced   | 19      | none | incomplete |

    Scenario Outline: A plan that is agreed with the buyer is the same under every severity
      Given the agreed plan is n 3, Ac <Ac>
      And the severity is <severity>
      When I check 3 springs, of which these are out: 2
      Then the plan is n 3, Ac <Ac>, Re <Re>
      And the verdict is <verdict>

      Examples:
        | severity  | Ac | Re | verdict |
        | normal    | 0  | 1  | reject  |
        | tightened | 1  | 2  | accept  |

  Rule: When every spring is inspected, the conforming quantity is stated

    Scenario: Under 100 % inspection the nonconforming springs are removed, and the others are accepted
      Given the sampling rule is plan = "all"
      When I check 20 springs of a lot of 20, of which these are out: 1 to 7
      Then the verdict is accept
      And these springs are listed for removal: 1 to 7
      And the conforming quantity is 13

    Scenario: A 100 % inspection is incomplete until the last spring is measured
      Given the sampling rule is plan = "all"
      When I check 19 springs of a lot of 20, of which these are out: none
      Then the verdict is incomplete
      And the conforming quantity is not stated

    Scenario: A lot that is smaller than its sample is inspected whole, with the same Ac
      Given the agreed plan is n 8, Ac 1
      When I check 5 springs of a lot of 5, of which these are out: 2
      Then the plan is n 5, Ac 1, Re 2
      And the verdict is accept
      And the conforming quantity is 4

    Scenario: A lot with no conforming spring is rejected, whatever Ac is
      Given the agreed plan is n 8, Ac 2
      When I check 2 springs of a lot of 2, of which these are out: 1, 2
      Then the verdict is reject

    Scenario Outline: In a lot of 1, the one spring must conform
      When I check 1 spring of a lot of 1, of which these are out: <out>
      Then the verdict is <verdict>

      Examples:
        | out  | verdict |
        | none | accept  |
        | 1    | reject  |

    Scenario: A sheet with more springs than the lot has is refused
      When I check 6 springs of a lot of 5, of which these are out: none
      Then I am refused with "6 springs were measured, but the lot size is 5"
