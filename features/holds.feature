Feature: Putting a lot on hold
  At AQL 1.0 a lot of 200 has a sample of 50 springs, with Ac 1 and Re 2.

  Scenario Outline: A release brings back the state that the lot had
    When I record 50 springs of a lot of 200, of which these are out: <out>
    And the lot is put on hold
    Then the lot is held, with <good> good springs
    When the lot is released
    Then the lot is <state>, with <good> good springs

    Examples:
      | out  | state    | good |
      | 7    | accepted | 199  |
      | 3, 7 | rejected | 0    |

  Scenario: While a lot is on hold its certificates do not verify
    When I record 50 springs of a lot of 200, of which these are out: none
    And the whole lot is certified
    And the lot is put on hold
    Then the certificate is not valid, and the reason has "is on hold"
    When the lot is released
    Then the certificate is valid

  Scenario: Failing readings hold an accepted lot until those springs are removed
    Given I read the results on the screen
    When I record 50 springs of a lot of 200, of which these are out: none
    And I record 10 springs of a lot of 200, of which these are out: 4
    Then I am told "LOT ON HOLD"
    When the lot is released
    Then I am refused with "1 spring (no. 4) failed"
    When the lot is released, with those springs removed
    Then the lot is accepted, with 199 good springs
    When the whole lot is certified
    Then the certificate says "after it was accepted, 1 spring (no. 4) failed in F1"

  Scenario: Failing readings that would reject the lot call for sorting
    When I record 50 springs of a lot of 200, of which these are out: none
    And I record 10 springs of a lot of 200, of which these are out: 4, 5
    And the lot is released, with those springs removed
    Then I am refused with "it must be sorted"
    When 200 springs are sorted, of which these are out: 4, 5, 60
    And the lot is released
    Then the lot is accepted, with 197 good springs
    When I re-examine 50 springs of a lot of 200, of which these are out: none
    Then I am refused with "it has 197 springs"

  Scenario: Failing readings that were a mistake are voided, and the lot can then be released
    When I record 50 springs of a lot of 200, of which these are out: none
    And I record 50 springs of a lot of 200, of which these are out: 1, 2
    Then the verdict is reject
    When I re-examine 51 springs of a lot of 200, of which these are out: none
    Then I am refused with "on hold"
    When the last inspection is voided, for the reason "another lot's file"
    Then the lot is held, with 200 good springs
    When the lot is released
    Then the lot is accepted, with 200 good springs

  Scenario: A lot with several holds is free once the last has ended
    When I record 50 springs of a lot of 200, of which these are out: none
    And the lot is held because "the label is missing"
    And the lot is held because "the wire is rusty"
    And the lot is released
    Then I am refused with "it has the holds 1, 2"
    When hold 1 is released
    Then the open holds are: 2
    When hold 1 is released
    Then I am refused with "it has no open hold 1"
    When the lot is released
    Then the lot is accepted, with 200 good springs

  Scenario: Removing the springs that failed ends no hold that was added since
    When I record 50 springs of a lot of 200, of which these are out: none
    And I record 10 springs of a lot of 200, of which these are out: 4
    And the lot is held because "the wire is rusty"
    And the lot is released, with those springs removed
    Then I am refused with "it has the holds 1, 2"
    When hold 2 is released
    And the lot is released
    Then I am refused with "1 spring (no. 4) failed"

  Scenario: A certificate that is outdated tells of its lot's hold too
    When I record 50 springs of a lot of 200, of which these are out: none
    And the whole lot is certified
    And F1 of spring 3 is corrected to 13001
    And the lot is put on hold
    Then the certificate is not valid, and the reason has "on hold"
