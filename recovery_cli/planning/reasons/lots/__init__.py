"""What a formulation can tell of a plan that only sizes lots: prices, and causes at the margin."""
