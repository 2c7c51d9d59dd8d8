Feature: Questions on the plan
  A plan takes some things for granted. A sample that contradicts them is not accepted unasked.

  Scenario: A sample that is far wider than the known σ is not judged by that σ
    The mean is 13050 N, so Q would be (13050 − 11327) / 100 = 17. But s is 3240 N, which gives 0.53.

    Given the drawing lists F1 = { length = 310, variables = { n = 4, k = 1.7, f = 0.26, method = "sigma", sigma = 100 } }
    When I check these readings of F1: 10000, 16000, 10500, 15700
    Then I am asked "has the process changed"
    And the answer "use-s" gives the verdict reject
    And the answer "remeasure" gives the verdict incomplete

  Scenario: A sample with more springs outside the limits than the plan estimates is asked about
    The mean is 191 and σ is 3, so Q is 3. That estimates 0.13 % above the limit, but 2 of the 10 springs are.

    Given the drawing lists gap = { max = 200, variables = { n = 10, k = 1.7, method = "sigma", sigma = 3 } }
    When I check these readings of gap: 188, 201, 189, 188, 189, 201, 188, 189, 188, 189
    Then I am asked about "2 of 10"
    And the answer "count" gives the verdict reject
    And the answer "remeasure" gives the verdict incomplete

  Scenario: Rounding that lets a reading pass far beyond the drawing's limit is asked about
    With no decimals, the limit 1.5 and the reading 2.4 are both rounded to 2.

    Given the drawing lists e1 = { max = 1.5, decimals = 0 }
    And the agreed plan is n 2, Ac 0
    When I check these readings of e1: 1.1, 2.4
    Then I am asked about "2.4"
    And the answer "drawing" gives the verdict reject
    And the answer "rounded" gives the verdict accept

  Scenario: Failures beyond the sample that make its verdict implausible are asked about, even once it is declared
    Half of the 16 springs fail. A random sample of 8 misses all of those once in 12870 times.

    Given the agreed plan is n 8, Ac 0
    When I check 16 springs, of which these are out: 9, 10, 11, 12, 13, 14, 15, 16
    And I declare that the first rows are the sample
    Then I am asked about "8 of the other 8"
    And the answer "all-count" gives the verdict reject
    And the answer "picked" gives the verdict accept

  Scenario: A few failures beyond a declared sample are what chance gives
    2 of 16 springs fail. A random sample of 8 misses both about once in four times.

    Given the agreed plan is n 8, Ac 0
    When I check 16 springs, of which these are out: 11, 15
    And I declare that the first rows are the sample
    Then nothing is asked, and the verdict is accept

  Scenario: A variables plan does not accept on the first rows of a sorted sheet
    The first four give Q = (11515 − 11327) / 13 = 14. All eight have a mean of 12670 and an s of 1406, so Q is 0.96.

    Given the drawing lists F1 = { length = 310, variables = { n = 4, k = 1.7, f = 0.26 } }
    When I check these readings of F1: 11500, 11510, 11520, 11530, 12600, 13500, 14400, 14800
    Then I am asked about "all 8 together"
    And the answer "all-count" gives the verdict reject
    And the answer "picked" gives the verdict accept
