format: 1
title: Coin flips
citation: An example for this page.
samples:
  coin: {values: HHHTTTHHTTHTHTHTTTHH, like: ncss}
  small: {sizes: [7, 2], runs: 5}
sections:
  - where: Page 1
    sample: coin
    figures:
      - [Runs, runs, "11"]
      - [Too few, pvalue alternative=less, "0.586"]
  - where: Table 1
    columns: {Mean: mean, p: pvalue rule=distance}
    rows:
      small: ["4.11", "0.833"]
    differences:
      - cause: misprint
        why: This is the doubled tail.
        figures:
          small, p: {printed: "0.833", right: "0.6667"}
