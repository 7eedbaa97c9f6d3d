using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using Ratebook.Tables;
using static Ratebook.Rating.Tests.Fits;

namespace Ratebook.Rating.Tests.Review;

public sealed class ChainLadderTests
{
    private const string Small =
        "origin,age,cost\n2023,12,100\n2023,24,150\n2023,36,165\n2024,12,200\n2024,24,360\n2025,12,50\n";

    [Fact]
    public void The_raa_triangle_has_the_reserve_and_the_errors_of_mack_1994()
    {
        var ladder = Triangles.Develop(ReviewFiles.Read(TableReader.Read(Needs.RealData("raa.csv")), new Triangle()));

        Assert.Equal(52_135.23, ladder.Reserve, 0.005);
        Assert.Equal(26_909.01, ladder.StdError, 0.005);
        Assert.Equal(
            [0, 206, 623, 747, 1469, 2002, 2209, 5358, 6333, 24_566],
            ladder.Origins.Select(origin => Math.Round(origin.StdError))
        );
    }

    [Theory]
    [InlineData("", 0, 510 / 300.0)]
    [InlineData("simple", 0, (1.5 + 1.8) / 2)]
    [InlineData("volume", 1, 1.8)]
    public void The_first_link_is_averaged_as_asked(string average, int last, double link)
    {
        var ladder = Develop(Small, new Triangle { Average = average, Last = last });

        Close.To(link, ladder.LinkRatios[0], 1e-12);
        Close.To((360 * 0.1) + (50 * ((link * 1.1) - 1)), ladder.Reserve, 1e-12);
    }

    [Fact]
    public void A_selection_and_a_tail_take_the_place_of_the_averages()
    {
        var ladder = Develop(
            Small,
            new Triangle
            {
                Tail = 1.05,
                Selected =
                {
                    new SelectedLink { Age = 12, Ratio = 2 },
                },
            }
        );

        Assert.Equal([1.05, 1.155, 2.31], ladder.Origins.Select(origin => Math.Round(origin.Factor, 12)));
        Close.To(1.7, ladder.Links[0].Average, 1e-12);
    }

    [Fact]
    public void Increments_in_any_order_give_the_same_ladder()
    {
        const string Increments =
            "origin,age,cost\n2025,12,50\n2024,24,160\n2023,36,15\n2023,24,50\n2024,12,200\n2023,12,100\n2025,24,\n";

        Assert.Equal(Develop(Small, new()), Develop(Increments, new Triangle { Incremental = true }));
        Assert.Equal("not-cumulative", Assert.Single(Develop(Increments, new()).Warnings).Code);
    }

    [Theory]
    [InlineData("2023,24,150\n", "", "lacks the age 24")]
    [InlineData("2025,12,50\n", "2025,12,50\n2025,12,60\n", "twice")]
    [InlineData("2025,12,50", "2025,12,-50", "below 0")]
    [InlineData("2025,12,50", "2025,12,soon", "row 7")]
    public void A_faulty_triangle_is_refused(string from, string to, string mention) =>
        Refused(() => Develop(Small.With(from, to), new()), mention);

    private static Protos.Review.V1.ChainLadder Develop(string csv, Triangle settings) =>
        Triangles.Develop(ReviewFiles.Read(Csv(csv), settings));
}
