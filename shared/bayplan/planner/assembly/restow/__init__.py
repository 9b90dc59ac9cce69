"""For where the search falls short: exact restows and single loads, in the judge's own terms."""
