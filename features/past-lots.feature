Feature: Past lots from a register
  The part allows F1 from 47 to 55 N. A lot of 50 has a sample of 8 springs, with Ac 0.

  Background:
    Given this register:
      | lot | measured on | springs | out |
      | A   | 03/02/2025  | 8       | 0   |
      | B   | 25/01/2025  | 8       | 1   |
      | C   | 04/03/2025  | 8       | 1   |
      | D   | 01/03/2025  | 5       | 0   |

  Rule: Each lot is stored as closed, with the verdict of its readings

    Scenario: One date settles the order of day and month for all
      When the register is imported
      Then the past lots are:
        | lot | inspected_on | state  | verdict    |
        | A   | 2025-02-03   | closed | accept     |
        | B   | 2025-01-25   | closed | reject     |
        | C   | 2025-03-04   | closed | reject     |
        | D   | 2025-03-01   | closed | incomplete |

    Scenario: Two rejected past lots do not tighten inspection
      When the register is imported
      Then the next lot gets normal inspection

  Rule: No lot is added twice

    Scenario: The same register again
      When the register is imported
      And the register is imported
      Then the import has added 0 lots
