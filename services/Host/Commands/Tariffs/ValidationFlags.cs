using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Commands.Fitting;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Inspection;
using Ratebook.Rating.Scoring;
using Ratebook.Rating.Specs;

namespace Ratebook.Host.Commands.Tariffs;

/// <summary>Adds the options that say what to score a tariff on to a command.</summary>
internal sealed class ValidationFlags(Command command, bool required)
{
    private const int DefaultBuckets = 10;

    private readonly Option<double?> share = command.Number(
        "--holdout",
        "Fit again without this share of the policies, such as 0.2, and score them.",
        "SHARE"
    );
    private readonly Option<int?> seed = command.Option<int?>(
        "--seed",
        "Chooses the policies of the holdout. Default 0.",
        "N"
    );
    private readonly Option<string[]> periods = command.List(
        "--holdout-periods",
        "Fit again without these periods, and score them.",
        "A,B"
    );
    private readonly Option<string> against = command.Option<string>(
        "--against",
        "A second tariff, for the double lift.",
        "TARIFF"
    );
    private readonly Option<string[]> by = command.List(
        "--by",
        "Columns for actual against expected, fitted or not.",
        "A,B"
    );
    private readonly Option<int?> buckets = command.Option<int?>("--buckets", "Buckets of the lift. Default 10.", "N");
    private readonly Option<string> rolesFile = command.Option<string>(
        "--spec",
        "Take the column roles from this spec, not from the tariff's.",
        "SPEC"
    );

    public DataFlags Data { get; } = new(command, required);

    public async Task<Validation> ScoreAsync(Tariff tariff, ParseResult given, CancellationToken cancel)
    {
        using var progress = new Progress();
        var other = given.GetValue(against) is { } otherPath ? TariffFile.Read(otherPath) : null;
        var byColumns = given.GetValue(by) ?? [];
        var options = new ScoreOptions(other, byColumns, given.GetValue(buckets) ?? DefaultBuckets);
        var holdout = ReadHoldout(given);
        var roles = ChooseRoles(tariff, given, refits: holdout is not null);

        var spec = Data.Locate(roles.Spec, given);
        var files = DataFlags.Read(spec, progress, [.. byColumns, .. ColumnsOf(tariff), .. ColumnsOf(other)]);
        progress.Stage("Scoring");
        var stages = new LocalStages(files, progress.Detail);
        var scores = holdout is null
            ? Validating.OnPortfolio(tariff, files, spec, options, cancel)
            : await Validating.OnHoldoutAsync(tariff, stages, holdout, options, cancel);
        if (roles.Warning is { } warning)
        {
            scores.Warnings.Add(warning.Code, warning.Message);
        }

        return scores;
    }

    private static IEnumerable<string> ColumnsOf(Tariff? tariff) =>
        tariff is null ? [] : ScoringRoles.ColumnsOf(tariff);

    private Holdout? ReadHoldout(ParseResult given)
    {
        var heldOutPeriods = given.GetValue(periods) ?? [];
        if (!given.Has(share) && heldOutPeriods.Length == 0)
        {
            return null;
        }

        return new Holdout
        {
            Share = given.GetValue(share) ?? 0,
            Seed = given.GetValue(seed) ?? 0,
            Periods = { heldOutPeriods },
        };
    }

    private ChosenRoles ChooseRoles(Tariff tariff, ParseResult given, bool refits)
    {
        if (given.GetValue(rolesFile) is { } path)
        {
            InputException.Unless(
                !refits,
                "A holdout fits the tariff's own spec again, so it cannot take --spec.",
                "spec"
            );
            return new ChosenRoles(SpecReader.Read(path));
        }

        return tariff.Spec is null ? GuessRoles(given) : RolesOfFit(tariff.Spec.Clone(), given, refits);
    }

    private ChosenRoles RolesOfFit(Spec spec, ParseResult given, bool refits)
    {
        if (!refits)
        {
            // These may be other files than those fitted, with another separator or encoding.
            spec.Policies.Read = null;
            spec.Claims?.Read = null;
        }

        var lacksClaimsFile = spec.Claims is not null && Data.Claims(given) is null;
        if (!lacksClaimsFile)
        {
            return new ChosenRoles(spec);
        }

        InputException.Unless(
            !refits && spec.Policies.Claims.Length > 0,
            "The tariff took its claims from a claims file: give --claims.",
            "claims"
        );
        var warning = new Notice(
            "counts-from-policies",
            "The tariff took its claims from a claims file. Without --claims, the counts of "
                + $"{Wording.Quoted(spec.Policies.Claims)} are scored, and they may differ."
        );
        return new ChosenRoles(new Spec { Policies = spec.Policies }, warning);
    }

    private ChosenRoles GuessRoles(ParseResult given)
    {
        // Guessing reads the file once more, which standard input does not allow.
        var policiesPath = Data.Policies(given);
        if (policiesPath is null or "-")
        {
            throw new InputException(
                "A rate table names no columns of claims, so standard input needs --spec.",
                "spec"
            );
        }

        var policyTable = Data.ReadWhole(policiesPath, given);
        var claimTable = Data.Claims(given) is { } claimsPath ? Data.ReadWhole(claimsPath, given) : null;
        var claimProfile = claimTable is null ? null : FileProfiling.Of(claimTable);
        var files = new PortfolioFiles(policyTable, claimTable);
        var (policies, claims, notes) = RoleGuess.Of(files, FileProfiling.Of(policyTable), claimProfile);
        var questions = notes.Where(note => note.Question.Length > 0).Select(note => $"{note.Question} ");
        var warning = new Notice(
            "columns-guessed",
            $"A rate table names no columns of claims, so they were guessed: {SpecWriter.Flow(policies)}. "
                + string.Concat(questions)
                + "If that is wrong, give --spec."
        );
        return new ChosenRoles(SpecRules.Checked(new Spec { Policies = policies, Claims = claims }), warning);
    }

    /// <summary>A spec that names the data's columns, and a warning if they may not be the ones meant.</summary>
    private sealed record ChosenRoles(Spec Spec, Notice? Warning = null);
}
