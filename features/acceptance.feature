Feature: Accepting a lot, IS 7906 (Part 5) clause 9 and IS 2500 (Part 1)
  At AQL 1.0 a lot of 200 has a sample of 50 springs, with Ac 1 and Re 2.

  Rule: The number of nonconforming springs in the sample decides

    Scenario Outline: A lot is accepted with up to Ac nonconforming springs, and rejected with Re or more
      When I check 50 springs, of which these are out: <out>
      Then the plan is n 50, Ac 1, Re 2
      And the verdict is <verdict>
      And these springs are listed for removal: <out>

      Examples:
        | out   | verdict |
        | none  | accept  |
        | 50    | accept  |
        | 1, 50 | reject  |

    Scenario: A nonconforming spring is removed, also from an accepted lot
      Given I read the results on the screen
      When I check 50 springs, of which these are out: 7
      Then I am told "LOT ACCEPTED"
      And I am told "Remove 1 spring: 7"

    Scenario: A lot is rejected as soon as Re is reached, even before the sample is finished
      Given I read the results on the screen
      When I check 10 springs, of which these are out: 7, 9
      Then I am told "LOT REJECTED: failed in F1"

    Scenario: A short sample is never accepted
      Given I read the results on the screen
      When I check 49 springs, of which these are out: none
      Then I am told "INSPECTION INCOMPLETE: readings of F1 are missing"

    Scenario: A lot of more than 5000 springs is refused, because clause 1.3 leaves it to Part 7
      When I check 50 springs of a lot of 5001, of which these are out: none
      Then I am refused with "falls under Part 7"

  Rule: The first n rows are the sample, and further rows hide nothing

    Scenario: A further spring does not fill a gap in the sample
      When I check 51 springs that are good, except:
        | spring | F1    |
        | 1      | blank |
      Then the verdict is incomplete
      And the samples are:
        | sample | n  | measured | verdict    |
        | major  | 50 | 49       | incomplete |

    Scenario Outline: A lot is not accepted if nonconforming springs beyond the sample bring the count to Re
      When I check 60 springs, of which these are out: <out>
      Then the plan is n 50, Ac 1, Re 2
      And the verdict is <verdict>
      And these springs are listed for removal: <out>

      Examples:
        | out    | verdict    |
        | 51     | accept     |
        | 1, 51  | incomplete |
        | 55, 60 | incomplete |

    Scenario: The inspector may declare that the first rows are the sample as it was drawn, and this is printed
      When I check 60 springs, of which these are out: 55, 60
      And I declare that the first rows are the sample
      Then the plan is n 50, Ac 1, Re 2
      And the verdict is accept
      And these springs are listed for removal: 55, 60
      And I am told "declared the first rows"

  Rule: Each class of characteristics has its own plan
    A lot of 200 has n 50 and Ac 1 at AQL 1.0, and n 32 and Ac 3 at AQL 4.0.

    Background:
      Given the drawing lists F1 = { length = 310 }; L0 = {}; De = { class = "minor" }
      And the sampling rule is aql = { major = 1.0, minor = 4.0 }

    Scenario: A spring counts once in a class, however many of its readings fail
      Spring 3 fails twice in the class major, and once in the class minor.

      When I check 50 springs that are good, except:
        | spring   | F1    | L0  | De    |
        | 1, 2     |       |     | 160   |
        | 3        | 20000 | 300 | 160   |
        | 33 to 50 |       |     | blank |
      Then the samples are:
        | sample | n  | Ac | Re | measured | nonconforming | severity | verdict |
        | major  | 50 | 1  | 2  | 50       | 1             | normal   | accept  |
        | minor  | 32 | 3  | 4  | 32       | 3             | normal   | accept  |
      And the verdict is accept
      And these springs are listed for removal: 1, 2, 3
      And the conforming quantity is not stated

    Scenario: Faults in different characteristics of one class add up
      When I check 50 springs that are good, except:
        | spring | F1    | L0  | De |
        | 3      | 20000 |     |    |
        | 9      |       | 385 |    |
      Then the verdict is reject

    Scenario: One rejected class rejects the lot, even a minor one
      When I check 50 springs that are good, except:
        | spring | F1 | L0 | De  |
        | 1 to 4 |    |    | 160 |
      Then the samples are:
        | sample | nonconforming | verdict |
        | major  | 0             | accept  |
        | minor  | 4             | reject  |
      And the verdict is reject

    Scenario Outline: A class that is not measured keeps the lot from being accepted, but not from being rejected
      Given the drawing lists F1 = { length = 310 }; De = { class = "minor" }
      When I check 50 springs, of which these are out: <out>
      Then the verdict is <verdict>
      And I am told "Not measured at all: De."

      Examples:
        | out  | verdict    |
        | none | incomplete |
        | 1, 2 | reject     |

  Rule: No critical fault is allowed

    Background:
      Given the drawing lists F1 = { length = 310, class = "critical" }

    Scenario Outline: The class critical has Ac 0 under every plan
      In any other class, AQL 4.0 would allow 3 nonconforming springs in 32.

      Given the sampling rule is aql = 4.0; plan = "<plan>"
      When I check 32 springs, of which these are out: 32
      Then the plan is n <n>, Ac 0, Re 1
      And the verdict is reject

      Examples:
        | plan   | n   |
        | single | 32  |
        | double | 32  |
        | all    | 200 |

    Scenario: A critical fault beyond the sample rejects the lot, whatever the inspector declares
      When I check 60 springs, of which these are out: 58
      And I declare that the first rows are the sample
      Then the verdict is reject

  Rule: A slow or destructive test is made on a few springs, and none of them may fail

    Scenario Outline: Such a test counts whichever springs have a reading, and is judged alone
      The hardness must be at least 380 HB. 10 % of a lot of 31 is 3.1, which is rounded up to 4 springs.

      Given the drawing lists F1 = { length = 310 }; hardness = { min = 380, sample = <sample> }
      And the agreed plan is n 5, Ac 1
      And the lot size is 31
      And the sheet has the column "F1": 13001, 13002, 13003, 13004, 13005
      And the sheet has the column "hardness": <hardness>
      When I check the sheet
      Then the samples are:
        | sample   | n   | Ac | measured   | verdict   |
        | major    | 5   | 1  | 5          | accept    |
        | hardness | <n> | 0  | <measured> | <verdict> |
      And the verdict is <verdict>

      Examples:
        | sample | n | hardness                        | measured | verdict    |
        | 3      | 3 | blank, 400, blank, 400, 400     | 3        | accept     |
        | 3      | 3 | 400, 400, blank, blank, blank   | 2        | incomplete |
        | 3      | 3 | 400, 400, 400, blank, 300       | 4        | reject     |
        | 3      | 3 | 300, blank, blank, blank, blank | 1        | reject     |
        | "10%"  | 4 | 400, 400, 400, blank, blank     | 3        | incomplete |
        | "10%"  | 4 | 400, 400, 400, 400, blank       | 4        | accept     |

  Rule: A spring that broke, or is marked as bad, is nonconforming whatever its readings are

    Background:
      Given this sheet:
        | id | F1    | De    | Remarks |
        | 1  | 13389 | 155.2 |         |
        | 2  | 13053 | 154.7 | cracked |
        | 3  | 12874 | 155.6 |         |
      And the agreed plan is n 3, Ac 1

    Scenario: Such a spring counts in the strictest class of the part
      Given the drawing lists F1 = { length = 310 }; De = { class = "minor" }
      When I check the sheet
      And I answer "nonconforming"
      Then the samples are:
        | sample | nonconforming |
        | major  | 1             |
        | minor  | 0             |
      And the verdict is accept
      And these springs are listed for removal: 2

    Scenario: If that class has no plan that counts springs, one such spring rejects the lot
      Given the drawing lists F1 = { length = 310, variables = { n = 3, k = 1, f = 0.3 } }; De = { class = "minor" }
      When I check the sheet
      Then the answer "harmless" gives the verdict accept
      And the answer "nonconforming" gives the verdict reject
