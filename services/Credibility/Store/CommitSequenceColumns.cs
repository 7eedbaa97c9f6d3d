using FluentMigrator;
using Ratebook.Storage;

namespace Ratebook.Credibility.Store;

/// <summary>Numbers each scheme's commits, so that a follower can ask for the classes that have changed.</summary>
[Migration(2)]
public sealed class CommitSequenceColumns : ForwardOnlyMigration
{
    public override void Up()
    {
        Alter.Table("schemes").AddColumn("sequence").AsInt64().WithDefaultValue(0);
        Alter.Table("scheme_classes").AddColumn("sequence").AsInt64().WithDefaultValue(0);
        Execute.Sql("CREATE INDEX scheme_classes_sequence ON scheme_classes (scheme_id, sequence, class)");
        Create.Table("cluster_scheme_terms").Text("scheme_id").PrimaryKey().Text("term");

        // No follower would see the write of an earlier release's silo, so such a write must fail.
        IfDatabase(ProcessorIdConstants.Postgres)
            .Execute.Sql("ALTER TABLE scheme_classes ALTER COLUMN sequence DROP DEFAULT");
    }
}
