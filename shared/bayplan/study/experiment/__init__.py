"""Private: the paper's study beside the default method, and the cost of uncertainty."""
