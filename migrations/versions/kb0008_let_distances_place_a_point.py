"""Let distances place a point"""

import sqlalchemy as sa
from alembic import op

revision = "kb0008"
down_revision = "kb0007"


def upgrade() -> None:
    with op.batch_alter_table("points") as points:
        points.add_column(sa.Column("details", sa.JSON(), server_default="{}", nullable=False))
        for column in ("at_x", "at_y", "at_z"):
            points.alter_column(column, existing_type=sa.Double(), nullable=True)


def downgrade() -> None:
    """It fails, and so loses nothing, while some point has no coordinates."""
    with op.batch_alter_table("points") as points:
        for column in ("at_x", "at_y", "at_z"):
            points.alter_column(column, existing_type=sa.Double(), nullable=False)
        points.drop_column("details")
