using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Specs;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tables;

namespace Ratebook.Tariffs.Versions;

/// <summary>Tariffs and their lookup tables as files, into and out of the service.</summary>
internal sealed class TariffTransfer(VersionStore versions, Analyses analyses, FitQueue queue)
{
    /// <summary>A response that carries a tariff needs room for its other fields.</summary>
    private const int ResponseMarginBytes = 1 << 20;

    /// <summary>Makes a draft from an uploaded file and returns its id.</summary>
    public async Task<string> ImportAsync(
        IAsyncStreamReader<ImportTariffRequest> parts,
        Actor actor,
        CancellationToken cancel
    )
    {
        await using var file = FileTransfer.TemporaryFile();
        var first = await FileTransfer.ReceiveAsync(parts, part => part.File, file, TariffFile.MostBytes, cancel);
        var fileName = first.File.Name;
        var tariff = await queue.RunAsync(() => TariffFile.Read(file, fileName), cancel);
        InputException.Unless(
            tariff.CalculateSize() < ServiceChannels.MaxMessageBytes - ResponseMarginBytes,
            "The tariff is past the limit of 63 MB that a service can send on.",
            "file"
        );

        var step = new AuditStep(actor, AuditAction.Imported, $"From {Wording.Quoted(fileName)}.");
        return await versions.CreateAsync(new TariffContent(tariff, PortfolioId: ""), step);
    }

    public async Task ExportAsync(
        ExportTariffRequest request,
        IServerStreamWriter<ExportTariffResponse> parts,
        CancellationToken cancel
    )
    {
        var format = request.Format.Length == 0 ? "json" : request.Format;
        var content = await versions.ContentAsync(request.TariffId);
        if (format is "html" or "json")
        {
            await analyses.AddScoresAsync(content, cancel);
        }

        await using var file = FileTransfer.TemporaryFile();
        await queue.RunAsync(() => TariffFile.Write(content.Tariff, file, format), cancel);
        file.Position = 0;

        var fileName = FileName(content.Tariff, format);
        await FileTransfer.SendAsync(
            file,
            (bytes, isFirst) => parts.WriteAsync(new() { FileName = isFirst ? fileName : "", Content = bytes }, cancel),
            cancel
        );
    }

    public async Task<ReadLookupResponse> ReadLookupAsync(
        IAsyncStreamReader<ReadLookupRequest> parts,
        CancellationToken cancel
    )
    {
        await using var file = FileTransfer.TemporaryFile();
        var first = await FileTransfer.ReceiveAsync(parts, part => part.File, file, TariffFile.MostBytes, cancel);
        var options = ReadOptionMessages.ToTableOptions(first.File.Options);
        var table = await queue.RunAsync(() => TableReader.Read(file, first.File.Name, options, cancel), cancel);
        var settings = new Lookup
        {
            File = first.File.Name,
            Key = first.Key,
            Value = first.Value,
        };
        return new ReadLookupResponse
        {
            Lookup = await queue.RunAsync(() => LookupFile.Read(table, settings), cancel),
            Columns = { table.Columns.Select(column => column.Name) },
        };
    }

    private static string FileName(Tariff tariff, string format)
    {
        var safeName = string.Concat(tariff.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
        return $"{safeName}.{format}";
    }
}
