"""Many boxes on one MQTT broker. No box needs it to stay safe."""
