using Google.Protobuf.Reflection;
using Ratebook.Protos.Spec.V1;
using Ratebook.Web.Kit.Language;

namespace Ratebook.EndToEnd.Architecture;

public sealed class PlainWordsTests
{
    // These fields of the protos have another form in YAML, or none, so no message names them.
    private static readonly string[] NotKeys =
    [
        "read",
        "more_id",
        "more_policy",
        "auto_zero_factors",
        "auto",
        "auto_bands",
        "auto_penalty",
        "auto_interactions",
        "restatement",
    ];

    [Fact]
    public void Every_key_of_the_spec_has_words_for_the_pages()
    {
        var parts = Spec
            .Descriptor.Fields.InDeclarationOrder()
            .Where(part => part.FieldType == FieldType.Message && !NotKeys.Contains(part.Name));
        var keys = parts.SelectMany(part =>
            part.MessageType.Fields.InDeclarationOrder()
                .Where(key => !NotKeys.Contains(key.Name) && (part.Name, key.Name) != ("factors", "name"))
                .Select(key => part.IsRepeated ? $"{part.Name}.age.{key.Name}" : $"{part.Name}.{key.Name}")
        );

        Assert.All(keys, key => Assert.DoesNotContain(key, PlainWords.Text($"Set '{key}'."), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Set 'tail.limit' (infinite-mean).", "Set “Limit for one claim”.")]
    [InlineData(
        "'bands: auto' of 'age' needs a penalty, and 'frequency.penalty' is 0.",
        "Automatic banding of 'age' needs a penalty, and “Frequency penalty” is 0."
    )]
    [InlineData("'policies.csv' has no column 'tail'.", "'policies.csv' has no column 'tail'.")]
    [InlineData(
        "Not acknowledged: thin-levels, no-loadings.",
        "Not acknowledged: “Levels with few claims”, “No loadings”."
    )]
    [InlineData("'covers.glass.deductible.default' is wrong.", "“Default deductible (glass)” is wrong.")]
    [InlineData(
        "Set the bounds on renewals to {previous: paid, min: -0.1, max: 0.15}",
        "Set the bounds on renewals to at least -10 %, at most 15 %"
    )]
    [InlineData(
        "Set 2 rules; new or changed: {name: Young, when: {age: {below: 21}}, factor: 1.2}, {name: \"A: {b}\", factor: 0.9}",
        "Set 2 rules; new or changed: Young, when age below 21, factor 1.2; \"A: {b}\", factor 0.9"
    )]
    public void Keys_and_codes_become_words_and_other_text_stays(string message, string expected) =>
        Assert.Equal(expected, PlainWords.Text(message));
}
