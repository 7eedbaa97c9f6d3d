using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratebook.Core;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Web.Kit.Files;
using Ratebook.Web.Models;

namespace Ratebook.EndToEnd.Site;

/// <summary>The model page's form loses nothing of a spec.</summary>
public sealed class SpecDraftTests
{
    private const string Shared = """
        version: 2
        name: motor
        currency: EUR
        policies: {id: id, period: year, premium: earned, offset: known, where: {year: {from: 2020}}}
        claims: {policy: id, period: year, amount: amount, type: peril}
        factors:
          fuel: {groups: {other: [gas, electric]}, labels: {other: Other fuels}}
          age: {years_between: [born, start], bands: [25, 60], range: [18, 99], label: Driver's age}
          zone: {from: postcode, lookup: {table: {"1000": town, "2000": country}, default: country}}
          not in this file: {}
          month: {control: "6"}
        trend: {frequency: auto, severity: 5%, to: 2028-01-01}
        development: {cost: {2024: 1.2}}
        indication: {handling: 10%, profit: 0, premium_trend: 2%, on_level: {2024: 1.05}}
        rebalance: true
        holdout: {share: 0.2, seed: 3}
        loadings: {fixed_expense: 20, tax: 0.1}
        renewal: {previous: paid, min: -10%, max: 15%}
        discretion: {min: -5%, max: 25%}

        """;

    private const string Product = $$"""
        {{Shared}}
        covers:
          liability:
            types: [injury, property]
            frequency: {family: negbin, factors: [zone, age, "zone:age"], fixed: {fuel: {diesel: 1.1} } }
            severity: {family: lognormal, factors: [age], select: backward}
            tail: {threshold: 5000, limit: 1000000, factors: [age]}
            credibility: {classes: [zone], floor: 0.5}
            bonus_malus: {predictor: scale, scale: {transitions: [[0, 1], [0, 2], [1, 2]], entry: 1, relativities: [0.8, 1, 1.5]} }
            limit: {options: [100000, none], default: none}
          damage:
            label: Own damage
            types: [crash]
            held: casco
            trend: {frequency: 0%, severity: {index: {2023: 100, 2024: 106}, then: 3%} }
            development: {triangle: {file: paid.csv, average: simple, last: 5, selected: {12: 1.8}, tail: 1.02}, claims: {2024: 1.1} }
            frequency: {family: poisson, factors: [age], penalty: auto, seed: 4}
            severity: {family: gamma}
            bonus_malus: {loss: linex, asymmetry: 0.5, cap: 3}
            deductible: {options: [0, 250], default: 250, column: excess, net: true}
            sum_insured: value
        rules:
          - {name: Garage, when: {parking: ["garage; locked"]}, factor: 0.95, covers: [damage]}
          - {name: Young, when: {age: {below: 21}, zone: [town]}, outcome: refer, reason: A young driver in town}
        """;

    private const string WithoutCovers = $$"""
        {{Shared}}
        frequency: {family: zip, factors: [zone, age], zero_factors: [fuel]}
        severity: {family: gamma, factors: [age]}
        tail: {threshold: auto, from: 1000, to: 9000, step: 500}
        bonus_malus: {predictor: scale, scale: {levels: 6, penalty: 2}, years: 4}
        deductible: {options: [0, 250]}
        limit: {options: [50000]}
        sum_insured: value
        """;

    // The form edits these as a whole.
    private static readonly MessageDescriptor[] Leaves =
    [
        Loadings.Descriptor,
        LevelGroup.Descriptor,
        FixedRelativity.Descriptor,
        ScaleTransition.Descriptor,
    ];

    // Field 999 with the value 1, which no release knows.
    private static readonly byte[] LaterField = [0xB8, 0x3E, 1];

    [Theory]
    [InlineData(Product)]
    [InlineData(WithoutCovers)]
    public void A_spec_goes_through_the_form_and_the_browsers_storage_with_fields_that_the_form_does_not_know(
        string yaml
    )
    {
        var spec = SpecReader.Parse(yaml);
        AddLaterFields(spec);
        var draft = spec.ToDraft(NewPortfolio());

        var kept = UnfittedEdits.Restore(UnfittedEdits.Snapshot(draft))!;
        kept.Attach(NewPortfolio());
        kept.Lookups.Single().UseRows(draft.Lookups.Single().Rows);

        Assert.Equal(spec, SpecRules.Checked(draft.ToSpec()));
        Assert.Equal(spec, SpecRules.Checked(kept.ToSpec()));
        Assert.Equal(UnfittedEdits.Snapshot(draft), UnfittedEdits.Snapshot(kept));
    }

    [Fact]
    public void Another_portfolio_sets_the_roles_and_leaves_all_else_that_the_model_says_of_its_files()
    {
        var spec = SpecReader.Parse(Product);
        AddLaterFields(spec);
        var draft = spec.ToDraft(NewPortfolio());
        Assert.True(draft.HasRolesOfItsPortfolio());

        var next = NewPortfolio();
        next.Spec.Policies = new PolicyColumns
        {
            Id = "id",
            Period = "term",
            Exposure = "years",
        };
        Assert.Empty(draft.MoveTo(next));

        var moved = SpecRules.Checked(draft.ToSpec());
        Assert.Equal(new PolicyColumns(spec.Policies) { Period = "term", Exposure = "years" }, moved.Policies);
        Assert.Equal(spec.Claims, moved.Claims);
        Assert.Equal(spec.Covers, moved.Covers);
    }

    [Fact]
    public void A_downloaded_spec_has_the_rows_of_an_uploaded_table()
    {
        var draft = SpecReader.Parse(Product).ToDraft(NewPortfolio());
        draft
            .Lookups.Single()
            .Replace(
                new Lookup
                {
                    File = "zones.csv",
                    Keys = { "3000" },
                    Values = { "coast" },
                }
            );

        var loaded = SpecReader.Parse(SpecWriter.Write(SpecFile.WithItsTables(draft.ToSpec())));

        var expected = new Lookup
        {
            Keys = { "3000" },
            Values = { "coast" },
            Default = "country",
        };
        Assert.Equal(expected, loaded.Factors.Single(rule => rule.Name == "zone").Lookup);
    }

    [Fact]
    public void The_first_cover_takes_over_the_model_and_gives_it_back_when_it_is_removed()
    {
        var spec = SpecReader.Parse(WithoutCovers);
        var draft = spec.ToDraft(NewPortfolio());

        var cover = draft.AddCover("Fire & theft", draft.Covers[0]);
        var product = draft.ToSpec();
        draft.RemoveCover(cover);

        Assert.Null(product.Frequency);
        Assert.Equal("Fire & theft", Assert.Single(product.Covers).Label);
        Assert.Equal(spec.Frequency, product.Covers[0].Frequency);
        Assert.Equal(spec, SpecRules.Checked(draft.ToSpec()));
    }

    [Fact]
    public void The_last_covers_own_trend_and_development_become_the_products_where_the_form_shows_them()
    {
        var spec = SpecReader.Parse(Product);
        var draft = spec.ToDraft(NewPortfolio());

        draft.RemoveCover(draft.Covers[0]);
        draft.RemoveCover(draft.Covers[0]);

        Assert.Equal(TrendSource.Index, draft.Trend.Severity.Source);
        Assert.Equal(new Trend(spec.Covers[1].Trend) { To = "2028-01-01" }, draft.ToSpec().Trend);
        Assert.Equal(spec.Covers[1].Development, draft.ToSpec().Development);
    }

    [Fact]
    public void An_unticked_factor_gives_its_column_up_to_the_deductible()
    {
        var draft = SpecReader.Parse(WithoutCovers).ToDraft(NewPortfolio());

        draft.Covers[0].Deductible.Column = "fuel";
        draft.Covers[0].Forget("fuel");

        Assert.DoesNotContain(SpecRules.Checked(draft.ToSpec()).Factors, rule => rule.Name == "fuel");
    }

    [Fact]
    public void A_refusal_names_its_cover_or_rule()
    {
        var draft = SpecReader.Parse(Product).ToDraft(NewPortfolio());

        draft.Covers[0].Tail.Threshold = null;
        Assert.Equal("Cover 'liability': Threshold is needed.", Assert.Throws<InputException>(draft.ToSpec).Message);

        draft.Rules[0].Factor = null;
        Assert.StartsWith(
            "The rule 'Garage'",
            Assert.Throws<InputException>(draft.ToSpec).Message,
            StringComparison.Ordinal
        );
    }

    private static Portfolio NewPortfolio()
    {
        string[] columns = ["id", "year", "fuel", "born", "start", "postcode", "casco", "value", "month"];
        return new Portfolio
        {
            Policies = new() { Columns = { columns.Select(name => new ColumnSummary { Name = name, Type = "text" }) } },
            Spec = new()
            {
                Policies = new() { Id = "id", Period = "year" },
                Claims = new()
                {
                    Policy = "id",
                    Period = "year",
                    Amount = "amount",
                },
            },
        };
    }

    private static void AddLaterFields(IMessage message)
    {
        if (Leaves.Contains(message.Descriptor))
        {
            return;
        }

        message.MergeFrom(LaterField);
        var values = message.Descriptor.Fields.InDeclarationOrder().Select(field => field.Accessor.GetValue(message));
        var parts = values.SelectMany(value => value is IList items ? items.Cast<object>() : [value]);
        foreach (var part in parts.OfType<IMessage>())
        {
            AddLaterFields(part);
        }
    }
}
