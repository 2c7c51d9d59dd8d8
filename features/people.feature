Feature: Who inspected a lot, and on which day

  Background:
    Given the agreed plan is n 2, Ac 0

  Scenario: Whoever corrects a reading has not inspected the lot
    Given the inspector is Inspector 7
    And the day of inspection is 2026-03-02
    When I record these readings of F1: 13011, 13422
    And F1 of spring 2 is corrected to 13242
    Then the lot was inspected by Inspector 7 on 2026-03-02

  Scenario: A day that is not the sheet's is asked about
    Given the inspector is Inspector 7
    And the day of inspection is 2026-03-02
    When I record this sheet:
      | id | F1    | Measured on |
      | 1  | 13011 | 2025-03-24  |
      | 2  | 13422 | 2025-03-24  |
    Then I am asked "The sheet is dated 2025-03-24"
    When I answer "sheet"
    Then the lot was inspected by Inspector 7 on 2025-03-24

  Scenario: An expired calibration is not made valid by the inspector's day alone
    Given the instrument is G-7
    And the calibration due date is 2026-04-30
    And the day of inspection is 2026-03-02
    When I check these readings of F1: 13011, 13422
    Then I am asked "no sheet gives that day"
    And the answer "that-day" gives the verdict accept
    When I answer "later"
    Then I am asked "its calibration was due on 2026-04-30"

  Scenario: A calibration that was valid on the sheet's day is not asked about
    Given the instrument is G-7
    And the calibration due date is 2026-04-30
    When I check this sheet:
      | id | F1    | Date       |
      | 1  | 13011 | 2026-03-02 |
      | 2  | 13422 | 2026-03-02 |
    Then nothing is asked, and the verdict is accept

  Scenario: No lot was inspected in the future
    Given the day of inspection is 2999-01-01
    When I record these readings of F1: 13011, 13422
    Then I am refused with "no lot was inspected on 2999-01-01"
