Feature: When a reading conforms
  Each reading is compared with its limits. Here the sample is one spring, so its reading decides the lot.
  The characteristic "gap" stands for any size that the drawing limits itself.

  Background:
    Given the agreed plan is n 1, Ac 0

  Rule: The printed numbers give the printed verdict

    Scenario Outline: A reading on a limit conforms, and the next one beyond it does not
      When I check these readings of F1: <reading>
      Then the verdict is <verdict>

      Examples: The limits are 11327 and 14843 N
        | reading | verdict |
        | 11326   | reject  |
        | 11327   | accept  |
        | 14843   | accept  |
        | 14844   | reject  |

    Scenario Outline: A reading is rounded once, and a half goes to the even digit, as in IS 2
      Given the drawing lists gap = { <limit>, decimals = 1 }
      When I check these readings of gap: <reading>
      Then the verdict is <verdict>

      Examples:
        | limit      | reading | rounds to | verdict |
        | max = 10.3 | 10.349  | 10.3      | accept  |
        | max = 10.3 | 10.35   | 10.4      | reject  |
        | max = 10.4 | 10.45   | 10.4      | accept  |
        | min = 10.3 | 10.25   | 10.2      | reject  |
        | min = 10.4 | 10.35   | 10.4      | accept  |

    Scenario Outline: If the drawing gives no decimals, they show the deviation to three significant figures
      The deviation is 0.200, so there are three decimals. The limits are 9.900 and 10.300.

      Given the drawing lists gap = { nominal = 10.1, tolerance = 0.2 }
      When I check these readings of gap: <reading>
      Then the verdict is <verdict>

      Examples:
        | reading  | rounds to | verdict |
        | 9.9      | 9.900     | accept  |
        | 10.3     | 10.300    | accept  |
        | 10.3005  | 10.300    | accept  |
        | 10.30051 | 10.301    | reject  |

    Scenario Outline: A contract may ask for readings to be compared without rounding
      Given the drawing lists gap = { max = 10.3, decimals = 1 }
      And the tolerance rule is rounding = "none"
      When I check these readings of gap: <reading>
      Then the verdict is <verdict>

      Examples:
        | reading | verdict |
        | 10.3    | accept  |
        | 10.31   | reject  |

    Scenario Outline: A reading in another unit is converted before it is compared
      1513 kgf × 9.80665 is 14837 N, and 1514 kgf is 14847 N. The upper limit is 14843 N.

      Given the sheet has the column "F1 (kgf)": <reading>
      When I check the sheet
      Then the verdict is <verdict>

      Examples:
        | reading | verdict |
        | 1513    | accept  |
        | 1514    | reject  |

  Rule: The decision rule says how the uncertainty of measurement counts

    Background:
      Given the drawing lists gap = { min = 10, max = 20, uncertainty = 0.5 }
      And the agreed plan is n 6, Ac 5

    Scenario: By default the limits stay as they are, and a reading within the uncertainty of a limit is marked
      When I check these readings of gap: 10.4, 10.5, 15, 19.6, 20.5, 19.4
      Then these springs are listed for removal: 5
      And these springs are marked as marginal: 1, 2, 4, 5

    Scenario: Guarded acceptance moves each limit inwards by the uncertainty
      A spring now conforms from 10 + 0.5 = 10.5 to 20 − 0.5 = 19.5.

      Given the tolerance rule is acceptance = "guarded"
      When I check these readings of gap: 10.4, 10.5, 15, 19.6, 20.5, 19.4
      Then these springs are listed for removal: 1, 4, 5
      And these springs are marked as marginal: 1, 2, 4, 5

  Rule: What is not measured never passes

    Scenario Outline: An empty cell or a sign for "no value" is a missing reading, but zero is a reading
      Given the drawing lists e1 = { max = 8 }
      And the agreed plan is n 3, Ac 0
      When I check these readings of e1: 4.2, <cell>, 3.1
      Then the verdict is <verdict>

      Examples:
        | cell  | verdict    |
        | blank | incomplete |
        | -     | incomplete |
        | n/a   | incomplete |
        | NaN   | incomplete |
        | 0     | accept     |

    Scenario: A bound conforms if all that it can stand for is inside the limits, and it stays out of the statistics
      Given the drawing lists e1 = { max = 8 }
      And the agreed plan is n 3, Ac 0
      When I check these readings of e1: 4, <0.1, 2
      Then the verdict is accept
      And the mean of e1 is 3

    Scenario: A bound that may lie on either side of a limit is refused
      Given the drawing lists e1 = { max = 8 }
      When I check these readings of e1: <9
      Then I am refused with "<9"

  Rule: An attribute is good or bad

    Scenario Outline: An attribute is judged by its word
      Given the drawing lists cracks = { attribute = true, conforming = "no" }
      When I check these readings of cracks: <word>
      Then the verdict is <verdict>

      Examples:
        | word | verdict |
        | OK   | accept  |
        | NOK  | reject  |
        | no   | accept  |
        | yes  | reject  |

    Scenario Outline: Yes and no mean nothing until the drawing or a person says which of them is good
      Given the drawing lists cracks = { attribute = true }
      When I check these readings of cracks: <word>
      Then I am asked "Does yes or no mean that the spring is good?"
      And the answer "no-is-good" gives the verdict reject
      And the answer "yes-is-good" gives the verdict accept

      Examples:
        | word |
        | yes  |
        | 1    |

    Scenario: Any other word means nothing until the drawing gives it
      Given the drawing lists cracks = { attribute = true }
      When I check these readings of cracks: 2
      Then I am refused with "conforming"

  Rule: Some readings depend on other readings of the same spring

    Scenario Outline: If no spring has a rate, it is computed from two forces in the band from 0.3 to 0.7 Fn
      Fn is 24621 N, so the band is 7386 to 17235 N. R must lie from 200.4 to 235.8 N/mm.
      (15300 − 8700) / 30 mm is 220, and (15600 − 8400) / 30 mm is 240. All four forces conform.

      Given the drawing lists F1 = { length = 330 }; F2 = { length = 300 }; R = {}
      When I check this sheet:
        | id | F1   | F2   |
        | 1  | <F1> | <F2> |
      Then R was computed from other readings
      And the mean of R is <R>
      And the verdict is <verdict>

      Examples:
        | F1   | F2    | R   | verdict |
        | 8700 | 15300 | 220 | accept  |
        | 8400 | 15600 | 240 | reject  |

    Scenario Outline: Two forces give no rate if one is outside the band, or if they are less than half of it apart
      Half of the band is 4924 N. F1 is 8723 N, F2 at 280 mm is 19627 N, and F2 at 320 mm is 10904 N.

      Given the drawing lists F1 = { length = 330 }; F2 = { length = <length> }; R = {}
      When I check this sheet:
        | id | F1   | F2   |
        | 1  | 8700 | <F2> |
      Then the count of R is 0
      And I am told "0.3 to 0.7 Fn band"
      And the verdict is incomplete

      Examples:
        | length | F2    |
        | 280    | 19600 |
        | 320    | 10900 |

    Scenario: A gap in a column of rates is not filled from the forces
      Given the drawing lists F1 = { length = 330 }; F2 = { length = 300 }; R = {}
      And the agreed plan is n 2, Ac 0
      When I check this sheet:
        | id | F1   | F2    | R   |
        | 1  | 8700 | 15300 | 218 |
        | 2  | 8700 | 15300 |     |
      Then the verdict is incomplete

    Scenario: The limit on the solid length follows each spring's own number of coils
      The limit is (nt − 0.3) × 25.25 mm, with nt rounded to a tenth. With no count, nt is the nominal 9.5.
      That gives 234.8 mm for 9.6 coils, 232.3 mm for 9.5, and 229.8 mm for 9.4.

      Given the drawing lists Lc = {}
      And the agreed plan is n 5, Ac 4
      When I check this sheet:
        | id | Lc    | nt   |
        | 1  | 234.8 | 9.56 |
        | 2  | 234.8 | 9.54 |
        | 3  | 230   | 9.4  |
        | 4  | 232.3 |      |
        | 5  | 232.4 |      |
      Then these springs are listed for removal: 2, 3, 5
      And I am told "nominal 9.5"
