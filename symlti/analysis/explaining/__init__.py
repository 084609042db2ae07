"""What the derivations of several topics share."""
