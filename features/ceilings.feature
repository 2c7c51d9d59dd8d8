Feature: Testing every spring
  Each spring that fails is removed. A ceiling is the percentage of the lot that may fail.

  Rule: Above its ceiling a lot is rejected

    Background:
      Given the sampling rule is plan = "all"; ceiling = 5

    Scenario Outline: The ceiling itself is allowed, and a part of a spring is not
      When I check <size> springs of a lot of <size>, of which these are out: <out>
      Then the verdict is <verdict>

      Examples:
        | size | out    | verdict |
        | 40   | 1 to 2 | accept  |
        | 40   | 1 to 3 | reject  |
        | 59   | 1 to 3 | reject  |
        | 60   | 1 to 3 | accept  |
        | 19   | 1      | reject  |

    Scenario: The lot is rejected as soon as that is certain
      When I check 6 springs of a lot of 40, of which these are out: 1, 3, 5
      Then the verdict is reject

    Scenario: A file with fewer springs than the lot gives both numbers
      Given I read the results on the screen
      When I check 38 springs of a lot of 40, of which these are out: none
      Then I am told "There are readings of 38 springs, and the lot size is 40"

  Rule: Without a ceiling many failures are a warning

    Background:
      Given the sampling rule is plan = "all"

    Scenario: A tenth of the lot gives no warning
      When I check 40 springs of a lot of 40, of which these are out: 1 to 4
      Then the verdict is accept
      And there is no warning

    Scenario: More than a tenth does
      When I check 40 springs of a lot of 40, of which these are out: 1 to 5
      Then the verdict is accept
      And I am warned about "5 of 40 springs fail (12.5 %)"

  Rule: Only the purchaser waives a ceiling

    Scenario: Sorting a lot that is above its ceiling needs the purchaser's agreement, which the certificate prints
      Given the sampling rule is plan = "all"; ceiling = 5
      When I record 40 springs of a lot of 40, of which these are out: 1 to 3
      And 40 springs are sorted, of which these are out: 1 to 3
      Then I am asked "has the purchaser agreed"
      When I answer "agreed"
      Then the lot is accepted, with 37 good springs
      When the whole lot is certified
      Then the certificate says "The ceiling is waived"

  Rule: A ceiling needs a class that is tested in full

    Scenario: A ceiling on a sample is an error
      Given the sampling rule is aql = 1.0; ceiling = { major = 5 }
      When I check 50 springs, of which these are out: none
      Then I am refused with "nothing in it is tested on every spring"
