"""Links to hardware, device profiles and simulated devices."""
