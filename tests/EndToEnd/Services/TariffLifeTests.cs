using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Services;

[Collection(nameof(SharedServer))]
public sealed class TariffLifeTests(SharedServer shared)
{
    private static readonly Adjustment Rise = new() { RateChange = 0.1, Reason = "Inflation" };

    private Clients Api => shared.Api;

    [Fact]
    public async Task A_quote_uses_the_version_in_force_on_its_start_date()
    {
        var first = await shared.DraftAsync("dated");
        await RefusedAsync(
            StatusCode.FailedPrecondition,
            Api.Tariffs.PublishTariffAsync(new() { TariffId = first }),
            "Approve it first"
        );
        await Api.PublishAsync(first, Day(-5));
        var second = (await Api.Tariffs.CopyTariffAsync(new() { TariffId = first })).Version.TariffId;
        await Api.Tariffs.AdjustTariffAsync(
            new()
            {
                TariffId = second,
                Revision = 1,
                Adjustment = Rise,
            }
        );
        await Api.PublishAsync(second, Day(30));

        var (now, later) = (await Api.PriceAsync("dated", Day(29)), await Api.PriceAsync("dated", Day(30)));
        Assert.Equal((1, 2), (now.TariffVersion, later.TariffVersion));
        Close.To(1.1 * now.PurePremium, later.PurePremium, 1e-12);
        await RefusedAsync(StatusCode.FailedPrecondition, () => Api.PriceAsync("dated", Day(-6)), Day(-5));
        await RefusedAsync(
            StatusCode.FailedPrecondition,
            Api.Tariffs.AdjustTariffAsync(
                new()
                {
                    TariffId = first,
                    Revision = 3,
                    Adjustment = Rise,
                }
            ),
            "no longer changes"
        );
        await RefusedAsync(
            StatusCode.InvalidArgument,
            Api.Tariffs.PublishTariffAsync(new() { TariffId = second, EffectiveDate = Day(-9) }),
            "would never replace"
        );

        await Api.Tariffs.PublishTariffAsync(new() { TariffId = first, EffectiveDate = Day(60) });
        Assert.Equal(1, (await Api.PriceAsync("dated", Day(60))).TariffVersion);
        await Api.Tariffs.RetireTariffAsync(new() { TariffId = second, Note = "Withdrawn" });
        Assert.Equal(1, (await Api.PriceAsync("dated", Day(30))).TariffVersion);

        var trail = (await Api.Tariffs.ListAuditEntriesAsync(new() { TariffId = second })).Entries;
        Assert.Equal(["retired", "published", "approved", "adjusted", "copied"], trail.Select(entry => entry.Action));
        Assert.Contains("Inflation", trail[3].Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_change_of_rate_keeps_recorded_experience_and_a_refit_warns_of_its_new_scheme()
    {
        var first = await shared.PublishedAsync("carried");
        await Api.ClaimAsync(await Api.PriceAsync("carried"), "claim");
        var before = await Api.PriceAsync("carried");
        var second = (await Api.Tariffs.CopyTariffAsync(new() { TariffId = first })).Version.TariffId;
        await Api.Tariffs.AdjustTariffAsync(
            new()
            {
                TariffId = second,
                Revision = 1,
                Adjustment = Rise,
            }
        );
        await Api.PublishAsync(second, Day(10));
        Close.To(1.1 * before.RiskPremium, (await Api.PriceAsync("carried", Day(10))).RiskPremium, 1e-12);

        using var file = Api.Quoting.PriceFile();
        var risks = SmallPortfolio
            .RiskFile.Replace("exposure", "start_date", StringComparison.Ordinal)
            .Replace("\n1,", $"\n{Day(15)},", StringComparison.Ordinal);
        await file.RequestStream.WriteAsync(
            new()
            {
                Tariff = "carried",
                File = new() { Name = "risks.csv", Content = Google.Protobuf.ByteString.CopyFromUtf8(risks) },
            }
        );
        await file.RequestStream.CompleteAsync();
        Assert.Contains((await file.ResponseStream.ReadAllAsync().LastAsync()).Warnings, warning =>
            warning.Code == "other-version"
        );

        await Api.Tariffs.PublishTariffAsync(new() { TariffId = second, EffectiveDate = Day(20) });
        Assert.Equal(
            (1, 2),
            (
                (await Api.PriceAsync("carried", Day(19))).TariffVersion,
                (await Api.PriceAsync("carried", Day(20))).TariffVersion
            )
        );
        var refit = await shared.DraftAsync("carried", spec => spec.Replace(", power]", "]", StringComparison.Ordinal));
        await RefusedAsync(
            StatusCode.FailedPrecondition,
            Api.Tariffs.ApproveTariffAsync(new() { TariffId = refit, Revision = 1 }),
            "new-scheme"
        );
    }

    [Fact]
    public async Task Retiring_the_version_in_force_does_not_bring_back_an_older_price()
    {
        await Api.PublishAsync(await shared.DraftAsync("ended"), Day(-5));
        await Api.Tariffs.RetireTariffAsync(new() { TariffId = await shared.PublishedAsync("ended") });
        await RefusedAsync(StatusCode.FailedPrecondition, () => Api.PriceAsync("ended"), "retired");
    }

    [Fact]
    public async Task Of_simultaneous_edits_of_a_draft_one_wins()
    {
        var id = await shared.DraftAsync("contested");
        var edits = Enumerable
            .Range(0, 8)
            .Select(_ =>
                Api.Tariffs.AdjustTariffAsync(
                    new()
                    {
                        TariffId = id,
                        Revision = 1,
                        Adjustment = Rise,
                    }
                ).ResponseAsync
            )
            .ToList();
        await ((Task)Task.WhenAll(edits)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        Assert.Equal(
            7,
            edits.Count(edit => edit.Exception?.InnerException is RpcException { StatusCode: StatusCode.Aborted })
        );
        Assert.Single((await Api.Tariffs.GetTariffAsync(new() { TariffId = id })).Tariff.Adjustments);
        await RefusedAsync(StatusCode.Aborted, Api.Tariffs.ApproveTariffAsync(new() { TariffId = id, Revision = 1 }));
    }

    [Theory]
    [InlineData("factors: [area, fuel, age, power]", "factors: [area, 'fuel:DriverSex']")]
    [InlineData("classes: [district]", "classes: [district, DriverSex]")]
    public async Task A_tariff_that_rates_by_sex_cannot_be_approved(string from, string to)
    {
        var id = await shared.DraftAsync("by-sex", spec => spec.Replace(from, to, StringComparison.Ordinal));
        await RefusedAsync(StatusCode.FailedPrecondition, () => Api.ApproveAsync(id), "prohibited factor: DriverSex");
    }

    [Fact]
    public async Task Warnings_must_be_acknowledged()
    {
        var id = await shared.DraftAsync("warned", spec =>
            spec.Replace("area: {}", "area: {groups: {far: [country, island]}}", StringComparison.Ordinal)
        );
        await RefusedAsync(
            StatusCode.FailedPrecondition,
            Api.Tariffs.ApproveTariffAsync(new() { TariffId = id, Revision = 1 }),
            "unknown-group-level"
        );
        await Api.ApproveAsync(id);
    }

    [Fact]
    public async Task A_draft_can_be_fixed_rebalanced_validated_and_compared()
    {
        var (old, id) = (await shared.DraftAsync("tuned"), await shared.DraftAsync("tuned"));
        Adjustment[] changes =
        [
            Rise,
            new()
            {
                Fix = new() { Factor = "fuel", Relativities = { ["diesel"] = 1.5 } },
                Reason = "Market",
            },
            new() { Rebalance = true, Reason = "Balance" },
        ];
        foreach (var (i, change) in changes.Index())
        {
            await Api.Tariffs.AdjustTariffAsync(
                new()
                {
                    TariffId = id,
                    Revision = i + 1,
                    Adjustment = change,
                }
            );
        }

        var scores = (
            await Api.Tariffs.ValidateTariffAsync(
                new()
                {
                    TariffId = id,
                    OtherTariffId = old,
                    Holdout = new() { Periods = { "2023" } },
                    By = { "district" },
                }
            )
        ).Validation;
        Assert.Equal((2000, 10, 6), (scores.Portfolio.Policies, scores.DoubleLift.Count, scores.By[0].Rows.Count));
        Assert.True(scores.Frequency.Deviance < scores.Frequency.NullDeviance);
        var byFuel = (
            await Api.Tariffs.CompareTariffsAsync(
                new()
                {
                    OldTariffId = old,
                    NewTariffId = id,
                    By = { "fuel" },
                }
            )
        ).Comparison.By[0].Rows;
        Assert.True(
            byFuel.Single(row => row.Level == "diesel").Change
                > byFuel.Single(row => row.Level == "petrol").Change + 0.05
        );
        var oneWay = (await Api.Tariffs.GetOneWayAsync(new() { TariffId = id, Column = "fuel" })).Table.Rows;
        Assert.True(oneWay.Single(row => row.Level == "diesel").ActualOverExpected < 1);
    }

    [Theory]
    [InlineData("json")]
    [InlineData("xlsx")]
    public async Task A_tariff_moves_from_the_command_line_to_a_server_and_back(string format)
    {
        using var files = SmallPortfolio.Write();
        async Task<string> Remote(params string[] arguments) =>
            (await Cli.RunAsync(["tariffs", .. arguments, "--server", shared.Server.GrpcUrl])).Success();
        (
            await Cli.RunAsync("fit", files.Write("named.yaml", SpecNamed(format)), "--out", files[$"out.{format}"])
        ).Success();
        await Remote("push", files[$"out.{format}"]);
        await Remote("approve", $"{format}@1", "--acknowledge", "imported,flat-extreme,age-does-not-advance");
        Assert.Contains("in force", await Remote("publish", $"{format}@1"), StringComparison.Ordinal);
        await Remote("pull", $"{format}@1", "--out", files[$"back.{format}"]);

        var priced = (await Cli.RunAsync("quote", files[$"back.{format}"], files["risks.csv"])).Success();
        Assert.Equal((await Cli.RunAsync("quote", files[$"out.{format}"], files["risks.csv"])).Success(), priced);
        Assert.Contains($",{(await Api.PriceAsync(format)).Total},", priced, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_refused_fit_names_its_cause_and_stores_no_version()
    {
        var spec = SpecNamed("refused").Replace("fuel: {}", "fuel: {type: numeric}", StringComparison.Ordinal);
        var request = new StartFitRequest
        {
            RequestId = "refused",
            PortfolioId = shared.PortfolioId,
            SpecYaml = spec,
            SaveDraft = true,
        };
        var job = await Api.EndOfAsync((await Api.Tariffs.StartFitAsync(request)).Job.JobId);
        Assert.Equal((JobState.Failed, "factors.fuel"), (job.State, job.ErrorField));
        Assert.Matches("policies.csv, row 2, column fuel: '(diesel|petrol)'", job.Error);
        Assert.Empty((await Api.Tariffs.ListTariffsAsync(new() { Name = "refused" })).Versions);
        Assert.Equal(job, (await Api.Tariffs.StartFitAsync(request)).Job);
        await RefusedAsync(
            StatusCode.AlreadyExists,
            Api.Tariffs.StartFitAsync(new StartFitRequest(request) { SaveDraft = false })
        );
        await RefusedAsync(
            StatusCode.InvalidArgument,
            Api.Tariffs.StartFitAsync(new() { PortfolioId = shared.PortfolioId, SpecYaml = "severety: {}" }),
            "severity"
        );
    }

    [Fact]
    public async Task The_fitting_services_work_on_their_own()
    {
        var spec = (await Api.Tariffs.ParseSpecAsync(new() { Yaml = SmallPortfolio.Spec })).Spec;
        var fit = (await Api.Tariffs.GetTariffAsync(new() { TariffId = await shared.DraftAsync("alone") })).Tariff.Fit;
        var frequency = (
            await Api.Frequency.FitFrequencyAsync(
                new()
                {
                    PortfolioId = shared.PortfolioId,
                    Spec = spec,
                    TestFactors = true,
                }
            )
        ).Model;
        Close.To(fit.Frequency.LogLikelihood, frequency.LogLikelihood, 1e-10);
        Assert.Equal(5, frequency.FactorTests.Count);
        Assert.Equal(
            fit.Severity,
            (await Api.Severity.FitSeverityAsync(new() { PortfolioId = shared.PortfolioId, Spec = spec })).Model
        );
        var proposal = Assert.Single(
            (
                await Api.Frequency.ProposeGroupsAsync(
                    new()
                    {
                        PortfolioId = shared.PortfolioId,
                        Spec = spec,
                        Factors = { "area" },
                    }
                )
            ).Proposals
        );
        Assert.Equal("area: {groups: {country+town: [country, town]}}", proposal.SpecText);
        await RefusedAsync(
            StatusCode.NotFound,
            Api.Severity.FitSeverityAsync(new() { PortfolioId = "none", Spec = spec })
        );
    }
}
