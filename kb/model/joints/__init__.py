"""The types of joint, and what each lets its links do."""
