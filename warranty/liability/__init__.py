"""What is owed on units in the field: cash flows, and from them the forecast and the provision."""
