using FluentMigrator;

namespace Ratebook.Storage.Tests;

[Migration(1)]
public sealed class Things : ForwardOnlyMigration
{
    public override void Up() =>
        Create
            .Table("things")
            .Text("name")
            .PrimaryKey()
            .Whole("number")
            .Real("share")
            .Nullable()
            .Blob("content")
            .Nullable();
}

[Migration(2)]
public sealed class Notes : ForwardOnlyMigration
{
    /// <summary>A connection with this application name stops half way, as a frozen process does.</summary>
    public const string StallingApplication = "stalling";

    public static TaskCompletionSource HasStalled { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public static TaskCompletionSource Thaw { get; } = new();

    public override void Up()
    {
        Alter.Table("things").AddColumn("note").AsString(int.MaxValue).WithDefaultValue("none");
        Execute.WithConnection(
            (connection, _) =>
            {
                if (connection.ConnectionString.Contains(StallingApplication, StringComparison.Ordinal))
                {
                    HasStalled.SetResult();
                    Thaw.Task.Wait();
                }
            }
        );
    }
}
