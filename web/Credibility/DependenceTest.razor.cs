using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Portfolios.V1;

namespace Ratebook.Web.Credibility;

public partial class DependenceTest
{
    // The choices of what the test allows for.
    private const string Nothing = "nothing";
    private const string NamedFactors = "factors";
    private const string SpecFactors = "spec";
    private const string StoredTariff = "tariff";

    private readonly Upload file = new("file");
    private readonly Settings test = new();
    private readonly DependenceColumns columns = new();
    private FormState form = null!;
    private TestDependenceResponse? result;
    private TestResidualDependenceResponse? beyondFactors;

    private bool UsesPortfolio => test.PortfolioId != "";

    private string Allowance => test.Allowance;

    private static (string, string)[] Allowances =>
        [
            (Nothing, "Nothing, as in the paper"),
            (NamedFactors, "Exposure and the factors named"),
            (SpecFactors, "Exposure and the portfolio's factors"),
            (StoredTariff, "Exposure and a tariff"),
        ];

    protected override void OnInitialized()
    {
        form = NewForm();
        form.FromLink(Address, test);
    }

    private string Errors(double ordinary, double? robust) =>
        $"error {Show.Number(ordinary)}, robust {Show.Number(robust)}";

    private async Task<IReadOnlyList<Portfolio>> PortfoliosAsync(CancellationToken cancel)
    {
        var portfolios = await Services.PortfolioChoicesAsync(cancel);
        test.PortfolioId = Address["portfolio_id"] ?? (portfolios is [var newest, ..] ? newest.Id : "");
        return portfolios;
    }

    private async Task<IReadOnlyList<(string, string)>> TariffsAsync(CancellationToken cancel)
    {
        var versions = await Services.VersionChoicesAsync(cancel);
        var likeliest = versions.MaxBy(version => version.PortfolioId == test.PortfolioId);
        test.TariffId = Address["tariff"] ?? likeliest?.TariffId ?? "";
        return [.. versions.Select(version => (version.TariffId, $"{version.Name}, version {version.Number}"))];
    }

    private async Task TestAsync() =>
        await form.RunAsync(async cancel =>
        {
            result = null;
            beyondFactors = null;
            Address.KeepModel(test);
            if (Allowance == Nothing)
            {
                result = await TestRawAsync(cancel);
            }
            else
            {
                beyondFactors = await TestBeyondFactorsAsync(cancel);
            }
        });

    private async Task<TestDependenceResponse> TestRawAsync(CancellationToken cancel)
    {
        var samples = test.Samples ?? 0;
        var seed = test.Seed ?? 0;
        if (UsesPortfolio)
        {
            var portfolio = await Services.PortfolioAsync(test.PortfolioId, cancel);
            var request = new TestDependenceRequest
            {
                PortfolioId = portfolio.Id,
                Spec = portfolio.Spec,
                Samples = samples,
                Seed = seed,
            };
            return await Services.Credibility.TestDependenceAsync(request, cancellationToken: cancel);
        }

        var call = Services.Credibility.TestDependenceFromFile(cancellationToken: cancel);
        var response = await file.CallAsync(call, RequestFor, StateHasChanged, cancel);
        return response.Result;

        TestDependenceFromFileRequest RequestFor(Protos.Common.V1.FilePart part) =>
            new()
            {
                Columns = columns,
                Samples = samples,
                Seed = seed,
                Part = part,
            };
    }

    private async Task<TestResidualDependenceResponse> TestBeyondFactorsAsync(CancellationToken cancel)
    {
        var options = await ReadOptionsAsync(cancel);
        if (UsesPortfolio)
        {
            var portfolio = await Services.PortfolioAsync(test.PortfolioId, cancel);
            var request = new TestResidualDependenceRequest
            {
                PortfolioId = portfolio.Id,
                Spec = portfolio.Spec,
                UseSpecFactors = Allowance == SpecFactors,
                Options = options,
            };
            return await Services.Credibility.TestResidualDependenceAsync(request, cancellationToken: cancel);
        }

        InputException.Unless(Allowance != SpecFactors, "A file has no factors of its own. Name them.", "allow_for");
        options.Exposure = test.Exposure.Trim();

        // Only the first message's settings are read, and a tariff is too large to send with every part.
        var next = new TestResidualDependenceFromFileRequest { Columns = columns, Options = options };
        var call = Services.Credibility.TestResidualDependenceFromFile(cancellationToken: cancel);
        var response = await file.CallAsync(call, RequestFor, StateHasChanged, cancel);
        return response.Result;

        TestResidualDependenceFromFileRequest RequestFor(Protos.Common.V1.FilePart part)
        {
            var request = next;
            request.Part = part;
            next = new TestResidualDependenceFromFileRequest();
            return request;
        }
    }

    private async Task<ResidualDependenceOptions> ReadOptionsAsync(CancellationToken cancel)
    {
        var options = new ResidualDependenceOptions { Samples = test.Samples ?? 0, Seed = test.Seed ?? 0 };
        if (Allowance == NamedFactors)
        {
            options.Factors.Add(test.Factors.Listed());
        }

        if (Allowance == StoredTariff)
        {
            var tariffId = FormState.Required(test.TariffId, "Tariff", "tariff");
            var stored = await Services.Tariffs.GetTariffAsync(
                new() { TariffId = tariffId },
                cancellationToken: cancel
            );
            InputException.Unless(
                stored.Tariff.Covers.Count == 0,
                "This tariff has covers, and the test is of one cover's claims. Allow for the factors instead, "
                    + "or run “ratebook dependence” with “--cover”.",
                "tariff"
            );
            options.Tariff = stored.Tariff;
        }

        return options;
    }

    private sealed class Settings
    {
        [InLink("portfolio_id")]
        public string PortfolioId { get; set; } = "";

        [InLink("allow_for")]
        public string Allowance { get; set; } = Nothing;

        [InLink("factors")]
        public string Factors { get; set; } = "";

        [InLink("tariff")]
        public string TariffId { get; set; } = "";

        [InLink("samples")]
        public int? Samples { get; set; } = 999;

        [InLink("seed")]
        public int? Seed { get; set; } = 1;

        public string Exposure { get; set; } = "";
    }
}
