Feature: The instruments that measured a lot
  When a lot is recorded, the register shows whether its instruments were fit on that day.

  Background:
    Given the register has G-7, which reads from 0 to 50 kN in steps of 0.01

  Rule: An instrument needs a valid calibration

    Background:
      Given the instrument is G-7

    Scenario: A calibration is valid up to and on its due date
      Given G-7 was calibrated 365 days ago, for 365 days
      When I record 50 springs, of which these are out: none
      Then nothing is asked, and the verdict is accept
      And there is no warning

    Scenario Outline: An instrument that is one day overdue is asked about
      Given G-7 was calibrated 366 days ago, for 365 days
      When I record 50 springs, of which these are out: none
      Then I am asked about "G-7"
      When I answer "<answer>"
      Then the count of F1 is <count>
      And the verdict is <verdict>

      Examples:
        | answer    | count | verdict    |
        | checked   | 50    | accept     |
        | remeasure | 0     | incomplete |

    Scenario: An instrument with no calibration on record is asked about, and the certificate prints the answer
      When I record 50 springs, of which these are out: none
      Then I am asked about "G-7"
      When I answer "checked"
      And the whole lot is certified
      Then the certificate says "has been checked since"

    Scenario: An instrument that failed its last calibration is asked about
      Given G-7 was calibrated 100 days ago, for 365 days
      And G-7 failed its calibration 2 days ago
      When I record 50 springs, of which these are out: none
      Then I am asked "failed its calibration"

    Scenario: The due date in the register counts before one that is given with the lot
      Given G-7 was calibrated 366 days ago, for 365 days
      And the calibration due date is 2099-01-01
      When I record 50 springs, of which these are out: none
      Then I am asked about "G-7"

    Scenario: A rejection stands, whatever the calibration is
      Given G-7 was calibrated 366 days ago, for 365 days
      When I record 50 springs, of which these are out: 3, 7
      Then the verdict is reject, though a question is open

  Rule: Under IS 7906-5 a load tester may err by 1 %

    Background:
      Given the instrument is G-7

    Scenario Outline: An error of up to 1 % asks nothing
      Given the calibration of G-7 found an error of <error>
      When I record 50 springs, of which these are out: none
      Then nothing is asked, and the verdict is accept

      Examples:
        | error |
        | 1%    |
        | -1.0% |

    Scenario: A larger error is asked about, whatever its sign, and the certificate prints the answer
      Given the calibration of G-7 found an error of -1.1%
      When I record 50 springs, of which these are out: none
      Then I am asked "errs by -1.1 %"
      When I answer "agreed"
      And the whole lot is certified
      Then the certificate says "The purchaser has agreed to this tester"

    Scenario: A length under a force rests on the load tester too
      Given the drawing lists L1 = { force = 13000, limits = "300-320" }; L0 = {}
      And the agreed plan is n 2, Ac 0
      And the calibration of G-7 found an error of 1.6%
      When I record this sheet:
        | id | L1    | L0    |
        | 1  | 310.2 | 370.4 |
        | 2  | 309.7 | 369.1 |
      Then I am asked "the readings of L1 stand"
      When I answer "remeasure"
      Then the count of L1 is 0
      And the count of L0 is 2

  Rule: An instrument must suit the readings

    Scenario: A reading beyond the instrument's range is asked about
      The forces are about 13 kN.

      Given the register has G-8, which reads from 0 to 10 kN in steps of 0.01
      And G-8 was calibrated 10 days ago, for 365 days
      And the instrument is G-8
      When I record 50 springs, of which these are out: none
      Then I am asked "beyond the range"
      When I answer "remeasure"
      Then the verdict is incomplete

    Scenario: A resolution that is coarser than a tenth of the tolerance gives a warning
      The tolerance on F1 is 14843 − 11327 = 3516 N, and a tenth of it is 0.35 kN.

      Given the register has G-8, which reads from 0 to 50 kN in steps of 0.4
      And G-8 was calibrated 10 days ago, for 365 days
      And the instrument is G-8
      When I record 50 springs, of which these are out: none
      Then the verdict is accept
      And I am warned about "G-8"

    Scenario: A reading that so coarse an instrument cannot place within the limits is asked about
      14800 N stands for anything from 14600 to 15000 N, and the upper limit is 14843 N.

      Given the register has G-8, which reads from 0 to 50 kN in steps of 0.4
      And G-8 was calibrated 10 days ago, for 365 days
      And the instrument is G-8
      And the agreed plan is n 3, Ac 0
      When I record these readings of F1: 13200, 14800, 12800
      Then I am asked about "spring 2"
      When I answer "confirmed"
      Then the verdict is accept

    Scenario: An instrument that is not in the register gives a warning
      Given the instrument is X-9
      When I record 50 springs, of which these are out: none
      Then the verdict is accept
      And I am warned about "X-9"

  Rule: The lots of an instrument can be traced

    Scenario: After a failed calibration, a search finds the lots since the last good one
      Given G-7 was calibrated 300 days ago, for 365 days
      And lot 2601 was measured with G-7 200 days ago, and accepted
      And G-7 was calibrated 100 days ago, for 365 days
      And lot 2602 was measured with G-7 50 days ago, and accepted
      And lot 2603 was measured with G-7 3 days ago, and accepted
      Then a search for "G-7" finds the lots: 2603, 2602, 2601
      When G-7 failed its calibration 2 days ago
      Then a search for "G-7" finds the lots: 2603, 2602

    Scenario: A later failure does not hide the lots of an earlier one
      Given G-7 was calibrated 300 days ago, for 365 days
      And lot 2601 was measured with G-7 250 days ago, and accepted
      And G-7 failed its calibration 200 days ago
      And G-7 was calibrated 190 days ago, for 365 days
      And lot 2602 was measured with G-7 150 days ago, and accepted
      And G-7 was calibrated 100 days ago, for 365 days
      And lot 2603 was measured with G-7 50 days ago, and accepted
      When G-7 failed its calibration 2 days ago
      Then a search for "G-7" finds the lots: 2603, 2601

  Rule: A lot whose instrument is in doubt gets no certificate

    Background:
      Given G-7 was calibrated 100 days ago, for 365 days
      And lot 2603 was measured with G-7 3 days ago, and accepted
      And G-7 failed its calibration 2 days ago

    Scenario: An approver may let the readings stand, and the certificate says so
      When the whole lot is certified
      Then I am refused with "measured with G-7, which failed its calibration"
      When the lot is released
      And the whole lot is certified
      Then the certificate says "An approver has let its readings stand"

    Scenario: The lot may be re-examined on the day of the next good calibration
      Given G-7 was calibrated 0 days ago, for 365 days
      And the instrument is G-7
      When the whole lot is certified
      Then I am refused with "it must be re-examined"
      When I re-examine 50 springs of a lot of 200, of which these are out: none
      And the whole lot is certified
      Then the certificate does not say "failed its calibration"

    Scenario: Ending a hold does not settle the doubt
      When the lot is put on hold
      And the lot is released
      And the whole lot is certified
      Then I am refused with "measured with G-7"

    Scenario: A failure that was entered by mistake is withdrawn
      When the failure of G-7 of 2 days ago is withdrawn
      And the whole lot is certified
      Then the certificate does not say "failed its calibration"
