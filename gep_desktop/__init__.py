"""Generation expansion planning at nodal prices."""
