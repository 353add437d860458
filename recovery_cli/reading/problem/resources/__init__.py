"""Crews, materials and trucks, and the disruptions that befall them."""
