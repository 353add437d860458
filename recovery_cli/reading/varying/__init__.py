"""A checked problem with other figures: one draw of its ranges, or one parameter changed."""
