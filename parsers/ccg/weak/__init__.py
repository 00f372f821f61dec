"""The weakly supervised parser of Krishnamurthy and Mitchell (2012), and MultiR."""
