using System.CommandLine;
using Ratebook.Actuarial.BonusMalus;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Pricing;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.Rating;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Experience;
using Ratebook.Tables;

namespace Ratebook.Host.Commands.Experience;

/// <summary>Adds the ways to give the prior of drivers' claim frequencies to a command.</summary>
internal sealed class PriorFlags(Command command, TimeProvider clock)
{
    private readonly Option<double?> mean = command.Number(
        "--mean",
        "The prior from moments: the mean of yearly claim counts.",
        "M"
    );
    private readonly Option<double?> variance = command.Number("--variance", "Their variance, above the mean.", "V");
    private readonly Option<double?> shape = command.Number("--shape", "Or the gamma prior itself: its shape.", "A");
    private readonly Option<double?> rate = command.Number("--rate", "Its rate.", "B");
    private readonly Option<string[]> counts = command.List(
        "--counts",
        "Or from counts: the policies with 0, 1, 2, … claims in a year.",
        "N0,N1,…"
    );
    private readonly Option<string> countsFile = command.Option<string>(
        "--counts-file",
        "Or from a file of yearly claim counts.",
        "FILE"
    );
    private readonly Option<string> claimsColumn = command.Option<string>(
        "--claims-column",
        "That file's column of claim counts.",
        "COL"
    );
    private readonly Option<string> policiesColumn = command.Option<string>(
        "--policies-column",
        "Its column of how many policies a row stands for. Default: one.",
        "COL"
    );
    private readonly Option<string> method = command.Option<string>(
        "--method",
        "How to fit counts. Default: moments.",
        "moments|likelihood"
    );
    private readonly Option<string> tariffFile = command.Option<string>(
        "--tariff",
        "Or from a tariff, for one risk.",
        "FILE"
    );
    private readonly Option<string[]> risk = command.Option<string[]>(
        "--risk",
        "A field of that risk. Repeat it for each field.",
        "NAME=VALUE"
    );
    private readonly Option<string> cover = command.Cover("That tariff's cover. Default: the first.");
    private readonly ReadFlags reader = new(command);

    /// <summary>The prior, and any warnings about its file of counts.</summary>
    public (PriorSource Source, IEnumerable<Warning> Warnings) Read(ParseResult given)
    {
        RequireOneWay(given);
        var countTexts = given.GetValue(counts) ?? [];
        var source = new PriorSource
        {
            Method = given.GetValue(method) ?? "",
            Counts = { countTexts.Select(text => Cells.ParseNumber(text, counts.Name)) },
        };
        Optional.Set(given.GetValue(mean), value => source.Mean = value);
        Optional.Set(given.GetValue(variance), value => source.Variance = value);
        Optional.Set(given.GetValue(shape), value => source.Shape = value);
        Optional.Set(given.GetValue(rate), value => source.Rate = value);

        if (given.GetValue(tariffFile) is { } tariffPath)
        {
            var prior = PriorOfRisk(tariffPath, given.GetValue(cover) ?? "", given.GetValue(risk) ?? []);
            source.Shape = prior.Shape;
            source.Rate = prior.Rate;
        }

        if (given.GetValue(countsFile) is not { } countsPath)
        {
            return (source, []);
        }

        var table = reader.Read(countsPath, given);
        var tally = ExperienceFiles.CountClaims(
            table,
            given.GetValue(claimsColumn) ?? "",
            given.GetValue(policiesColumn) ?? ""
        );
        source.Counts.Add(tally.Counts);
        return (source, tally.Warnings.Distinct());
    }

    private void RequireOneWay(ParseResult given)
    {
        Option[][] ways =
        [
            [mean, variance],
            [shape, rate],
            [counts],
            [countsFile],
            [tariffFile],
        ];
        InputException.Unless(
            ways.Count(options => options.Any(given.Has)) == 1,
            "Give the prior in one way: --mean and --variance, --shape and --rate, --counts, --counts-file, "
                + "or --tariff with --risk."
        );
        InputException.Unless(given.Has(tariffFile) || !given.Has(risk), "--risk needs --tariff.");
        InputException.Unless(given.Has(tariffFile) || !given.Has(cover), "--cover needs --tariff.");

        var namesColumns = given.Has(claimsColumn) || given.Has(policiesColumn);
        InputException.Unless(
            given.Has(countsFile) || !namesColumns,
            "--claims-column and --policies-column need --counts-file."
        );
    }

    private GammaPrior PriorOfRisk(string tariffPath, string coverName, string[] fields)
    {
        var tariff = new CheckedProduct(TariffFile.Read(tariffPath).View(coverName));
        var request = new QuoteRequest(tariff, ParseRisk(fields), clock.Today(), appliesRules: false);
        var values = request.Covers[0].Risk.Values.Span;
        var plan = request.Covers[0].Plan;
        if (plan.BonusMalus is not { } rule)
        {
            throw new InputException(
                "The tariff has no bonus-malus. "
                    + "That needs a negative binomial or zero-inflated frequency, or 'bonus_malus.shape'."
            );
        }

        var classFactor = plan.Classes?.Bounded(plan.FittedClassFactor(values)) ?? 1;
        return plan.PriorOf(rule, plan.Rate(values), classFactor);
    }

    private static QuoteInput ParseRisk(string[] fields)
    {
        var input = new QuoteInput();
        foreach (var field in fields)
        {
            if (field.Split('=', 2) is not [var name, var value] || input.Risk.ContainsKey(name))
            {
                throw new InputException(
                    $"--risk {Wording.Quoted(field)} must be NAME=VALUE, and give each field once."
                );
            }

            input.Risk.Add(name, value);
        }

        return input;
    }
}
