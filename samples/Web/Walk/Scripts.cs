namespace JoinGen.Samples.Web;

/// <summary>Angles in degrees, clockwise from hanging straight down. The figure faces right.</summary>
public sealed record Limb(double Swing, double Bend);

public sealed record Limbs(Limb Near, Limb Far);

public sealed record Torso(int X, double Drop);

/// <summary>Each script moves one part and knows nothing of the others. Showing a pose waits until its frame is drawn.</summary>
internal static class Scripts
{
    private const int FramesPerStep = 16;

    public static async Task LegsAsync(Func<Limbs, Task> show)
    {
        while (true)
        {
            foreach (double t in Step())
            {
                await show(new Limbs(Lifted(t), Planted(t)));
            }

            foreach (double t in Step())
            {
                await show(new Limbs(Planted(t), Lifted(t)));
            }
        }

        static Limb Lifted(double t) => new(25 * double.CosPi(t), 55 * double.SinPi(t));
        static Limb Planted(double t) => new(-25 * double.CosPi(t), 0);
    }

    public static async Task ArmsAsync(Func<Limbs, Task> show)
    {
        for (int reach = -30; ; reach = -reach)
        {
            foreach (double t in Step())
            {
                double swing = reach * double.CosPi(t);
                await show(new Limbs(new Limb(swing, -35), new Limb(-swing, -35)));
            }
        }
    }

    public static async Task BodyAsync(Func<Torso, Task> show)
    {
        for (int x = 80; ;)
        {
            foreach (double t in Step())
            {
                await show(new Torso(x, 7 * (1 - double.SinPi(t))));
                x = (x + 4) % 600;
            }
        }
    }

    private static IEnumerable<double> Step() => Enumerable.Range(0, FramesPerStep).Select(frame => (double)frame / FramesPerStep);
}
