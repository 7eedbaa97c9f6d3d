using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Quotation;
using Ratebook.Rating;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Experience;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Scoring;

namespace Ratebook.Host.Commands.Experience;

internal sealed class DependenceCommand(Command command)
{
    private readonly Argument<string> file = command.Argument(
        "FILE",
        "A file with a row for each policy and period, "
            + "over at least 3 periods, or 2 with --exposure, --factors or --tariff."
    );
    private readonly Option<string> policy = command.Option<string>(
        "--policy",
        "The column of policy ids.",
        "COL",
        required: true
    );
    private readonly Option<string> period = command.Option<string>(
        "--period",
        "The column of periods. The last is predicted from the others.",
        "COL",
        required: true
    );
    private readonly Option<string> claims = command.Option<string>(
        "--claims",
        "The column of claim counts.",
        "COL",
        required: true
    );
    private readonly Option<string> amount = command.Option<string>(
        "--amount",
        "The column of their total cost.",
        "COL",
        required: true
    );
    private readonly Option<string> exposure = command.Option<string>(
        "--exposure",
        "Allow for this column of years at risk.",
        "COL"
    );
    private readonly Option<string[]> factors = command.List(
        "--factors",
        "Allow for these rating factors, by fitting frequency and severity. A number with many values is banded.",
        "A,B"
    );
    private readonly Option<string> tariffFile = command.Option<string>(
        "--tariff",
        "Or take the expected claims and cost from this tariff.",
        "FILE"
    );
    private readonly Option<int?> seed = command.Option<int?>("--seed", "Seeds the bootstrap. Default: 1.", "N");
    private readonly Option<int?> samples = command.Option<int?>(
        "--samples",
        "Bootstrap samples, from 99 to 9,999. Default: 999.",
        "N"
    );
    private readonly Option<string> cover = command.Cover(
        "The tariff's cover whose claims the file has. Default: the first."
    );
    private readonly Option<bool> json = command.Json();
    private readonly ReadFlags reader = new(command);

    public static Command Create()
    {
        var command = new Command(
            "dependence",
            "Test whether the size of claims depends on how often a policy claims."
        );
        command.SetAction(new DependenceCommand(command).Run);
        return command;
    }

    private void Run(ParseResult given)
    {
        var columns = new DependenceColumns
        {
            Policy = given.GetRequiredValue(policy),
            Period = given.GetRequiredValue(period),
            Claims = given.GetRequiredValue(claims),
            Amount = given.GetRequiredValue(amount),
        };
        if (given.Has(exposure) || given.Has(factors) || given.Has(tariffFile))
        {
            TestBeyondFactors(given, columns);
        }
        else
        {
            TestRaw(given, columns);
        }
    }

    private void TestBeyondFactors(ParseResult given, DependenceColumns columns)
    {
        InputException.Unless(
            !given.Has(factors) || !given.Has(tariffFile),
            "Give --factors or --tariff, not both: a tariff has its own factors."
        );
        var options = new ResidualDependenceOptions
        {
            Exposure = given.GetValue(exposure) ?? "",
            Factors = { given.GetValue(factors) ?? [] },
            Tariff = given.GetValue(tariffFile) is { } path
                ? TariffFile.Read(path).View(given.GetValue(cover) ?? "")
                : null,
        };
        Optional.Set(given.GetValue(seed), value => options.Seed = (int)value);
        Optional.Set(given.GetValue(samples), value => options.Samples = (int)value);

        using var progress = new Progress();
        progress.Stage("Reading the policies");
        string[] columnNames = [columns.Policy, columns.Period, columns.Claims, columns.Amount, .. ColumnsOf(options)];
        var table = reader.ReadColumns(given.GetRequiredValue(file), columnNames, given, progress);

        progress.Stage("Testing");
        var panel = RatedPanel.FromTable(table, columns, options.Exposure);
        var test = ResidualDependenceTesting.Test(panel, options, CancellationToken.None);

        var asJson = given.GetValue(json);
        Output.Result(asJson, test, test.Warnings, () => ResidualDependenceTables.Of(test));
        if (!asJson)
        {
            Output.Line("\n" + Output.Printable(test.Basis));
            Output.Line("\n" + test.Verdict);
        }
    }

    /// <summary>The columns that the test reads besides those of policy, period, claims and amount.</summary>
    private static List<string> ColumnsOf(ResidualDependenceOptions options)
    {
        List<string> names = [options.Exposure, .. options.Factors];
        names.AddRange([HistoryColumns.StandardYears, HistoryColumns.StandardClaims, HistoryColumns.StandardExpected]);
        if (options.Tariff is { } tariff)
        {
            names.AddRange(ScoringRoles.ColumnsOf(tariff));
        }

        return names;
    }

    private void TestRaw(ParseResult given, DependenceColumns columns)
    {
        using var progress = new Progress();
        progress.Stage("Reading the policies");
        string[] columnNames = [columns.Policy, columns.Period, columns.Claims, columns.Amount];
        var table = reader.ReadColumns(given.GetRequiredValue(file), columnNames, given, progress);

        progress.Stage("Drawing bootstrap samples");
        var panel = ExperienceFiles.Panel(table, columns);
        var test = DependenceTesting.Test(panel, given.GetValue(seed), given.GetValue(samples), CancellationToken.None);

        var asJson = given.GetValue(json);
        Output.Result(asJson, test, test.Warnings, () => DependenceTables.OfTest(test));
        if (!asJson)
        {
            Output.Line("\n" + test.Verdict);
        }
    }
}
