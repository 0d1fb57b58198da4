raise AssertionError("the adapter must not import this, which would import every world")
