using Ratebook.Protos.Regression.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

public partial class Proposals
{
    private const string Frequency = "frequency";

    private readonly Search search = new();
    private FormState form = null!;
    private List<Proposal>? proposals;

    [Parameter, EditorRequired]
    public SpecDraft Draft { get; set; } = null!;

    [Parameter, EditorRequired]
    public FitResult Shown { get; set; } = null!;

    [Parameter, EditorRequired]
    public CoverView Cover { get; set; } = null!;

    [Parameter]
    public EventCallback OnAccepted { get; set; }

    private (string, string)[] Models =>
        Cover.Rates.Fit.Severity is null
            ? [(Frequency, "Frequency")]
            : [(Frequency, "Frequency"), ("severity", "Severity")];

    protected override void OnInitialized()
    {
        form = NewForm();
        form.FromLink(Address, search);
    }

    private Task ProposeAsync() => form.LoadAsync(SearchAsync, found => proposals = found);

    private async Task<List<Proposal>> SearchAsync(CancellationToken cancel)
    {
        var spec = new Spec(Shown.Tariff.Spec) { Cover = Cover.Name };
        if (Cover.Rates.Fit.Tail is { } tail)
        {
            CoverDrafts.CoversOf(spec).First(own => own.Name == Cover.Name).Tail.Threshold = tail.Threshold;
        }

        string[] factors = search.Factor == "" ? [] : [search.Factor];
        if (search.Model == Frequency)
        {
            var ofCounts = new Protos.Frequency.V1.ProposeGroupsRequest
            {
                PortfolioId = Shown.PortfolioId,
                Spec = spec,
            };
            ofCounts.Factors.Add(factors);
            return [.. (await Services.Frequency.ProposeGroupsAsync(ofCounts, cancellationToken: cancel)).Proposals];
        }

        var ofAmounts = new Protos.Severity.V1.ProposeGroupsRequest { PortfolioId = Shown.PortfolioId, Spec = spec };
        ofAmounts.Factors.Add(factors);
        return [.. (await Services.Severity.ProposeGroupsAsync(ofAmounts, cancellationToken: cancel)).Proposals];
    }

    private string Detail(FactorRule? rule) =>
        rule switch
        {
            null => "",
            { Bands.Count: > 0 } => "Cut at " + string.Join(" · ", rule.Bands.Select(cut => Show.Typed(cut))),
            _ => string.Join(" · ", rule.Groups.Select(group => string.Join(", ", group.Levels))),
        };

    private Task AcceptAsync(Proposal proposal)
    {
        Draft.Find(proposal.Factor)?.Fill(proposal.Rule);
        proposals?.Remove(proposal);
        return OnAccepted.InvokeAsync();
    }

    private sealed class Search
    {
        [InLink("model")]
        public string Model { get; set; } = Frequency;

        public string Factor { get; set; } = "";
    }
}
