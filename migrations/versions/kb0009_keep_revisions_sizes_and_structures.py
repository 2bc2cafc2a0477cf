"""Keep revisions, sizes and structures"""

import sqlalchemy as sa
from alembic import op

revision = "kb0009"
down_revision = "kb0008"


def upgrade() -> None:
    op.add_column("mechanisms", sa.Column("link_count", sa.Integer(), server_default="0", nullable=False))
    op.add_column("mechanisms", sa.Column("joint_count", sa.Integer(), server_default="0", nullable=False))
    op.add_column("mechanisms", sa.Column("structure", sa.UnicodeText(), nullable=True))
    op.create_index(op.f("ix_mechanisms_structure"), "mechanisms", ["structure"])
    links, joints, ends = (
        f'(SELECT count(*) FROM {table} WHERE mechanism_key = mechanisms."key")'
        for table in ("links", "joints", "joint_links")
    )
    op.execute(f"UPDATE mechanisms SET link_count = {links}, joint_count = {ends} - {joints}")
    op.create_table(
        "mechanism_revisions",
        sa.Column("name", sa.UnicodeText(), nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("action", sa.UnicodeText(), nullable=False),
        sa.Column("time", sa.UnicodeText(), nullable=True),
        sa.Column("description", sa.JSON(none_as_null=True), nullable=True),
        sa.CheckConstraint(
            "action IN ('saved', 'restored', 'removed')", name=op.f("ck_mechanism_revisions_action")
        ),
        sa.PrimaryKeyConstraint("name", "revision", name=op.f("pk_mechanism_revisions")),
    )
    op.execute(
        "INSERT INTO mechanism_revisions (name, revision, action) "
        "SELECT name, 1, 'saved' FROM mechanisms WHERE origin = 'user'"
    )


def downgrade() -> None:
    """The current mechanisms stay; their earlier revisions go."""
    op.drop_table("mechanism_revisions")
    op.drop_index(op.f("ix_mechanisms_structure"), "mechanisms")
    for column in ("structure", "joint_count", "link_count"):
        op.drop_column("mechanisms", column)
