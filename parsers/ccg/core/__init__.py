"""Categories, logical forms and the chart, which every CCG model here shares."""
