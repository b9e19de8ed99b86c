"""From each element's chances to the law of the network. Nothing here knows of laws or sigmoids."""
