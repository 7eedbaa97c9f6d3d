using System.Security.Cryptography;
using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Credibility.Store;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Rating.Experience;
using Ratebook.ServiceDefaults.Access;
using Ratebook.Tables;

namespace Ratebook.Credibility;

/// <summary>
/// Checks what callers send and turns it into records. Writes share a transaction, so nothing may reach it that a
/// database could refuse.
/// </summary>
internal static class SchemeRequests
{
    private const int MaxIdLength = 100;
    private const int MaxTextLength = 500;
    private const double MinWeight = 1e-18;
    private const double MaxAmount = 1e12;

    /// <summary>The request id of a file leaves room for the row number that each record adds to it.</summary>
    private const int MaxFileIdLength = 80;
    private const int FingerprintLength = 20;
    private const int MaxWaitMs = 1000;

    public static string SchemeId(string id) => Id(id, "scheme_id");

    public static string Id(string id, string field, int maxLength = MaxIdLength)
    {
        InputException.Unless(
            !string.IsNullOrWhiteSpace(id) && id.Length <= maxLength && !id.Any(char.IsControl),
            $"Give a {field} of 1 to {maxLength} characters, on one line.",
            field
        );
        return id;
    }

    public static string Class(string name, string field = "class")
    {
        InputException.Unless(!string.IsNullOrWhiteSpace(name), "Name the class.", field);
        return Text(name, field);
    }

    public static string Text(string text, string field)
    {
        InputException.Unless(
            text.Length <= MaxTextLength && !text.Contains('\0', StringComparison.Ordinal),
            $"The {field} may have at most {MaxTextLength} characters, and no null character.",
            field
        );
        return text;
    }

    public static void Check(CreateSchemeRequest request)
    {
        SchemeId(request.SchemeId);
        Text(request.Title, "title");
        Text(request.TariffId, "tariff_id");
        foreach (var experience in request.Experience)
        {
            Check(experience);
        }
    }

    public static void Check(FollowSchemeRequest request)
    {
        SchemeId(request.SchemeId);
        Id(request.FollowerId, "follower_id");
        Text(request.Cursor?.Class ?? "", "cursor.class");
        InputException.Unless(
            request.WaitMs is >= 0 and <= MaxWaitMs,
            $"Give a wait_ms from 0 to {Wording.Number(MaxWaitMs)}.",
            "wait_ms"
        );
    }

    public static LedgerRecord Record(
        string schemeId,
        string requestId,
        ClassExperience? experience,
        string note,
        Caller caller
    )
    {
        experience ??= new();
        Check(experience);
        return new()
        {
            SchemeId = SchemeId(schemeId),
            RequestId = Id(requestId, "request_id"),
            Class = experience.Class,
            Period = experience.Period,
            Weight = experience.Weight,
            Claims = experience.Claims,
            Note = Text(note, "note"),
            Author = caller.Name,
            Owner = caller.Subject,
        };
    }

    /// <summary>The one record among some that a request asks to reverse.</summary>
    public static LedgerRecord Original(ReverseExperienceRequest request, IEnumerable<LedgerRecord> candidates)
    {
        var named = candidates.Where(record => RequestIds.AsSent(record.RequestId) == request.Reverses).ToList();
        if (named.Count == 0)
        {
            throw new InputException(
                $"The scheme {Wording.Quoted(request.SchemeId)} has no record {Wording.Quoted(request.Reverses)}.",
                "reverses",
                Refusal.NotFound
            );
        }

        InputException.Unless(
            named.Count == 1,
            $"Several callers have a record {Wording.Quoted(request.Reverses)}. Give its class and revision too.",
            "revision"
        );
        return named[0];
    }

    public static LedgerRecord Reversal(ReverseExperienceRequest request, LedgerRecord original, Caller caller)
    {
        if (original.Reverses.Length > 0)
        {
            throw new InputException(
                "A reversal cannot be reversed. Record the experience again instead.",
                "reverses",
                Refusal.Precondition
            );
        }

        // Subtracting from 0 keeps a zero at 0, which negating would turn into -0.
        return original with
        {
            RequestId = Id(request.RequestId, "request_id"),
            Weight = 0 - original.Weight,
            Claims = 0 - original.Claims,
            Reverses = original.RequestId,
            ReversedBy = "",
            Note = Text(request.Note, "note"),
            Author = caller.Name,
            Owner = caller.Subject,
        };
    }

    /// <summary>A record for each row of a file, all checked before any is counted.</summary>
    public static (Submitted[] Records, List<Notice> Warnings) Records(
        UploadExperienceRequest request,
        Table table,
        Caller caller
    )
    {
        var warnings = new List<Notice>(table.Warnings);
        var rows = ExperienceFiles.Observations(table, request.Columns ?? new(), counts: true, warnings);

        // Without a request id the content names the file, so that it counts once, whoever sends it again.
        var fileId =
            request.RequestId.Length > 0
                ? Id(request.RequestId, "request_id", MaxFileIdLength)
                : "file-" + Fingerprint(rows);
        var sender = request.RequestId.Length > 0 ? caller : caller with { Subject = "" };
        var records = new Submitted[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            try
            {
                var record = Record(request.SchemeId, $"{fileId}/{i + 1}", ToExperience(rows[i]), note: "", sender);
                records[i] = new Submitted(record, request.Confirmed, $"{table.Name}, row {table.LineOf(i)}: ");
            }
            catch (InputException refusal)
            {
                throw new InputException($"{table.Name}, row {table.LineOf(i)}: {refusal.Message}");
            }
        }

        return (records, warnings);
    }

    private static ClassExperience ToExperience(Observation row) =>
        new()
        {
            Class = row.Class,
            Period = row.Period,
            Weight = row.Weight,
            Claims = row.Losses,
        };

    private static string Fingerprint(Observation[] rows)
    {
        var content = new EstimateCredibilityRequest { Rows = { rows } }.ToByteArray();
        var hash = Convert.ToHexStringLower(SHA256.HashData(content));
        return hash[..FingerprintLength];
    }

    private static void Check(ClassExperience experience)
    {
        Class(experience.Class, "experience.class");
        Text(experience.Period, "experience.period");
        var isWeightValid = experience.Weight is 0 or (>= MinWeight and <= MaxAmount);
        if (!isWeightValid)
        {
            throw new InputException(
                $"The weight of class {Wording.Quoted(experience.Class)} is {Wording.Number(experience.Weight)}. "
                    + "It must be 0, or from 1e-18 to 1e12. To take experience back, reverse its record.",
                "experience.weight"
            );
        }

        var isCountValid = experience.Claims is >= 0 and <= MaxAmount && double.IsInteger(experience.Claims);
        if (!isCountValid)
        {
            throw new InputException(
                $"The claims of class {Wording.Quoted(experience.Class)} are {Wording.Number(experience.Claims)}. "
                    + "Give their number, 0 or more, not their cost. To take a claim back, reverse its record.",
                "experience.claims"
            );
        }
    }
}
