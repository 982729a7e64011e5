using System.Numerics;

namespace Ng911.Indoor.Tests.Simulation;

/// <summary>
/// What an imperfect phone reads on a walker. It samples without filtering, so heel strikes alias, and its attitude is a little
/// wrong and a little late. The seed chooses its faults.
/// </summary>
internal sealed record Phone(int Seed, bool Pocketed = false, double Rate = 30)
{
    private const double HeelStrikeSeconds = 0.03;

    // Faults that are not modelled one by one, sized so that velocity wanders about as it does in the real stairway recording.
    private const double WanderOfBounce = 0.014;

    public List<MotionSample> Record(Walker walker)
    {
        var random = new Random(~Seed);
        var (bias, scale, noise) = (random.Normal3(0.08), Vector3.One + random.Normal3(0.005), random.Between(0.02, 0.08));
        var (lean, lag, headingDrift) = (random.Normal3(0.012), random.Between(0, 0.3), random.Normal(0.002));
        var samples = new List<MotionSample>();
        Quaternion? previous = null;
        foreach (var (time, force, attitude) in Motion(walker, random))
        {
            bias += random.Normal3(0.0005 / Math.Sqrt(Rate));
            var felt = Vector3.Transform(force, Quaternion.Conjugate(attitude));
            var nod = lean.Y * (float)Math.Sin(time / 9);
            var error = Quaternion.CreateFromYawPitchRoll(lean.X, nod, (float)(headingDrift * time));
            var spin = Quaternion.Conjugate(previous ?? attitude) * attitude;
            var interval = samples.Count > 0 ? time - samples[^1].Time.TotalSeconds : 1;
            samples.Add(new MotionSample(TimeSpan.FromSeconds(time), (felt * scale) + bias + random.Normal3(noise))
            {
                Attitude = time < 0.8 ? null : error * Quaternion.Lerp(attitude, previous ?? attitude, (float)lag),
                RotationRate = (new Vector3(spin.X, spin.Y, spin.Z) * (float)(2 / interval)) + (lean / 5),
            });
            previous = attitude;
        }

        return samples;
    }

    /// <summary>The true specific force in the world's frame, and the true attitude, at uneven times.</summary>
    private IEnumerable<(double Time, Vector3 Force, Quaternion Attitude)> Motion(Walker walker, Random random)
    {
        var (climb, ride, hand, forward) = (walker.Climb.Play(), walker.Ride.Play(), walker.Hand.Play(), walker.Forward.Play());
        var (heading, cadence) = (walker.Heading.Play(), walker.Cadence.Play());
        var (bounce, swapped) = (walker.Bounce.Play(), walker.Swapped.Play());
        var (pitch, roll, harmonic) = (random.Between(0, 0.7), random.Normal(0.15), random.Between(0, Math.Tau));
        var (phase, waver) = (0.0, 0.0);
        for (double time = 0, step = 0; time < walker.Now; step = random.Between(0.85, 1.15) / Rate, time += step)
        {
            var (amplitude, facing, speed) = (bounce(time), heading(time), forward(time));
            var pocket = Pocketed ? 1 - swapped(time).Value : swapped(time).Value;
            waver += (-waver * step) + random.Normal(0.04 * Math.Sqrt(step));
            var frequency = Math.Tau * cadence(time).Value * (1 + waver);
            phase += frequency * step;

            // The steps are given as a velocity, so that they add no speed of their own however they swell and fade.
            var ripple = Ripple(phase, harmonic, pocket);
            var rippleSlope = (Ripple(phase + 1e-4, harmonic, pocket) - ripple) / 1e-4 * frequency;
            var steps = (amplitude.Slope * ripple) + (amplitude.Value * rippleSlope);
            var sway = (0.03 * (Math.Sin(2.1 * time) + Math.Sin(5.3 * time)))
                + random.Normal(WanderOfBounce * (1 + (0.3 * pocket)) * amplitude.Value * Math.Sqrt(Rate));
            var surge = amplitude.Value * ((0.4 * Math.Cos(phase)) + (pocket * Math.Sin(phase / 2)));
            var force = new Vector3(
                (float)((0.3 * amplitude.Value * Math.Sin(phase / 2)) - (speed.Value * facing.Slope)),
                (float)(speed.Slope + surge),
                (float)(9.81 + climb(time).Slope + ride(time).Slope + hand(time).Slope + steps + sway));

            var swing = Math.Min(amplitude.Value, 1.5) * double.Lerp(0.02, 0.22, pocket) * Math.Sin(phase / 2);
            var yaw = Quaternion.CreateFromAxisAngle(Vector3.UnitZ, (float)(facing.Value + (0.3 * swing)));
            var tip = Quaternion.CreateFromAxisAngle(Vector3.UnitX, (float)(double.Lerp(pitch, 1.5, pocket) + swing));
            var cant = Quaternion.CreateFromAxisAngle(Vector3.UnitY, (float)roll);
            yield return (time, Vector3.Transform(force, yaw), yaw * tip * cant);
        }
    }

    /// <summary>Vertical velocity through a stride, for unit bounce. A thigh feels one leg more, and its heel.</summary>
    private static double Ripple(double phase, double harmonic, double pocket)
    {
        const double UsualFrequency = Math.Tau * 1.8;
        var sinceHeel = Math.IEEERemainder(phase, Math.Tau) / UsualFrequency / HeelStrikeSeconds;
        var wave = Math.Sin(phase) + (0.15 * Math.Sin((2 * phase) + harmonic)) + ((0.1 + (0.4 * pocket)) * Math.Sin(phase / 2));
        return (wave / UsualFrequency) + ((0.02 + (0.05 * pocket)) * Math.Exp(-sinceHeel * sinceHeel));
    }
}
