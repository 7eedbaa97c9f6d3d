using System.Text;
using Grpc.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tables;

namespace Ratebook.Web.Quotes;

public partial class FilePricing
{
    private readonly Upload risks = new("file");
    private FormState form = null!;
    private string product = "";
    private DateOnly? start;
    private PriceFileResponse? summary;

    [Inject]
    private Downloads Downloads { get; set; } = null!;

    [Inject]
    private LastProduct LastProduct { get; set; } = null!;

    private bool AreAllPriced => summary is { Refused: 0, Declined: 0 };

    protected override void OnInitialized() => form = NewForm();

    private async Task<IReadOnlyList<string>> ProductsAsync(CancellationToken cancel)
    {
        var products = await Services.ProductsAsync(cancel);
        InputException.Unless(products.Count > 0, "No tariff is published yet.");
        product = LastProduct.Among(products);
        return products;
    }

    private PriceFileRequest RequestFor(FilePart part) =>
        new()
        {
            File = part,
            Tariff = product,
            StartDate = Locale.Iso(start),
        };

    private async Task PriceAsync() =>
        await form.SubmitAsync(async cancel =>
        {
            summary = null;
            using var call = Services.Quoting.PriceFile(cancellationToken: cancel);
            await risks.SendAsync(call.RequestStream, RequestFor, StateHasChanged, cancel);
            await call.RequestStream.CompleteAsync();
            await using var priced = FileTransfer.TemporaryFile();

            // Excel takes a file for UTF-8 only if it starts with a byte-order mark.
            await priced.WriteAsync(Encoding.UTF8.GetPreamble(), cancel);
            PriceFileResponse? last = null;
            await foreach (var part in call.ResponseStream.ReadAllAsync(cancel))
            {
                await priced.WriteAsync((last = part).Content.Memory, cancel);
            }

            await Downloads.SendAsync($"{risks.File!.Name.Split('.')[0]}-priced.csv", priced, cancel);
            summary = last;
        });

    private async Task WriteExampleAsync(Stream file, CancellationToken cancel)
    {
        var wanted = new DescribeTariffRequest { Tariff = product, StartDate = Locale.Iso(start) };
        var fields = (await Services.Quoting.DescribeTariffAsync(wanted, cancellationToken: cancel)).Inputs();
        using var csv = CsvWriter.WithByteOrderMark(file);
        fields.ForEach(field => csv.Text(field.Name));
        csv.EndRow();
        fields.ForEach(field => csv.Text(ExampleOf(field, start ?? Today)));
        csv.EndRow();
    }

    private static string ExampleOf(RatingField field, DateOnly firstDay)
    {
        var answer = new RiskAnswer(field);
        answer.SetToBase(firstDay);
        return field.Role == FieldRoles.Start ? Locale.Iso(firstDay) : answer.Text;
    }
}
