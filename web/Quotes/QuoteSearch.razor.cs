using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Quotes;

public partial class QuoteSearch
{
    private const int PageSize = 25;
    private const int ExportPageSize = 200;

    private static readonly (string Title, Func<SavedQuote, string> Text)[] ExportedTexts =
    [
        ("number", saved => saved.Number),
        ("reference", saved => saved.Reference),
        ("status", saved => QuoteStatusChip.WordFor(saved.Status)),
        ("tariff", saved => saved.Quote.Tariff),
        ("version", saved => Links.Text(saved.Quote.TariffVersion)),
        ("start_date", saved => saved.Quote.StartDate),
        ("expiry_date", saved => saved.ExpiryDate),
        ("currency", saved => saved.Quote.Currency),
        ("total_premium", saved => saved.Quote.Total),
        ("saved_by", saved => saved.CreatedBy),
        ("saved_on", saved => Locale.Iso(DateOnly.FromDateTime(saved.CreateTime.ToDateTime()))),
        ("renews", saved => saved.Renewal?.Number ?? ""),
        ("risk", saved => string.Join("; ", saved.Input.Risk.Select(pair => $"{pair.Key}={pair.Value}"))),
        ("covers", saved => string.Join("; ", saved.Quote.Covers.Select(part => part.Cover))),
        ("outcome", saved => saved.Quote.Outcome),
        ("reasons", saved => string.Join("; ", saved.Quote.ReasonsForOutcome())),
        ("underwriter_reason", saved => saved.Input.Discretion?.Reason ?? ""),
    ];

    private readonly QuoteFilter filter = new();
    private FormState form = null!;
    private IReadOnlyList<string> products = [];
    private ListQuotesRequest wanted = new();

    private static IEnumerable<(string, string)> Statuses =>
        Enum.GetValues<QuoteStatus>().Skip(1).Select(status => (status.ToString(), QuoteStatusChip.WordFor(status)));

    protected override async Task OnInitializedAsync()
    {
        form = NewForm();
        form.FromLink(Address, filter);
        Filter();
        await NewAttempt().RunAsync(async cancel => products = await Services.ProductsAsync(cancel));
    }

    private void Filter() =>
        form.Try(() =>
        {
            Address.KeepModel(filter);
            wanted = new ListQuotesRequest
            {
                Search = filter.Search.Trim(),
                Tariff = filter.Tariff,
                Status = Enum.TryParse<QuoteStatus>(filter.Status, out var status) ? status : default,
                SavedFrom = Locale.Iso(filter.From),
                SavedUntil = Locale.Iso(filter.Until),
            };
        });

    private async Task<ListQuotesResponse> ListAsync(string token, CancellationToken cancel) =>
        await Services.Quoting.ListQuotesAsync(
            new(wanted) { PageSize = PageSize, PageToken = token },
            cancellationToken: cancel
        );

    private async Task ExportAsync(Stream file, CancellationToken cancel)
    {
        using var csv = CsvWriter.WithByteOrderMark(file);
        Array.ForEach(ExportedTexts, column => csv.Text(column.Title));
        csv.Text("underwriter_change");
        csv.EndRow();
        var request = new ListQuotesRequest(wanted) { PageSize = ExportPageSize };
        do
        {
            var page = await Services.Quoting.ListQuotesAsync(request, cancellationToken: cancel);
            foreach (var saved in page.Quotes)
            {
                Array.ForEach(ExportedTexts, column => csv.Text(column.Text(saved)));
                csv.Number(saved.Input.Discretion?.Change ?? double.NaN);
                csv.EndRow();
            }

            request.PageToken = page.NextPageToken;
        } while (request.PageToken != "");
    }

    private sealed class QuoteFilter
    {
        [InLink("search")]
        public string Search { get; set; } = "";

        [InLink("tariff")]
        public string Tariff { get; set; } = "";

        [InLink("status")]
        public string Status { get; set; } = "";

        [InLink("from")]
        public DateOnly? From { get; set; }

        [InLink("until")]
        public DateOnly? Until { get; set; }
    }
}
