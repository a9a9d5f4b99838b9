"""N-gram counts: making them, merging them, looking n-grams up in them, and ranking them."""
