"""What people read of a result, as blocks that the terminal and the HTML report share."""
