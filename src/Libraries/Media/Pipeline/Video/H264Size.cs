namespace Ng911.Media;

/// <summary>
/// Reads the size of the picture from a sequence parameter set (ITU-T H.264 §7.3.2.1.1). Comments name the fields.
/// </summary>
internal sealed class H264Size
{
    private readonly List<byte> _bytes = [];
    private int _position;

    private H264Size(ReadOnlySpan<byte> unit)
    {
        for (var index = 1; index < unit.Length; index++)
        {
            // §7.4.1: a 3 after two zeros is there only to prevent a start code.
            if (unit[..(index + 1)] is not [.., 0, 0, 3])
            {
                _bytes.Add(unit[index]);
            }
        }
    }

    private bool IsPastEnd => _position > 8 * _bytes.Count;

    /// <summary>Null for a set that is cut short or absurd.</summary>
    public static (int Width, int Height)? Of(ReadOnlySpan<byte> unit) => new H264Size(unit).Read();

    private (int, int)? Read()
    {
        var profile = Bits(8);
        Bits(16); // Constraints and level.
        Number(); // seq_parameter_set_id
        var chroma = profile is 66 or 77 or 88 ? 1 : ReadHighProfileFields();
        Number(); // log2_max_frame_num_minus4
        SkipPictureOrder();
        Number(); // max_num_ref_frames
        Bits(1); // gaps_in_frame_num_value_allowed_flag
        var width = 16 * (Number() + 1);
        var height = 16 * (Number() + 1);
        var fields = 2 - Bits(1); // frame_mbs_only_flag
        Bits((int)fields); // mb_adaptive_frame_field_flag, if interlaced, and direct_8x8_inference_flag
        height *= fields;
        if (Bits(1) == 1)
        {
            // Cropping counts in chroma samples.
            width -= (Number() + Number()) * (chroma is 1 or 2 ? 2 : 1);
            height -= (Number() + Number()) * (chroma == 1 ? 2 : 1) * fields;
        }

        return !IsPastEnd && width is > 0 and <= 16384 && height is > 0 and <= 16384 ? ((int)width, (int)height) : null;
    }

    /// <summary>Returns chroma_format_idc.</summary>
    private long ReadHighProfileFields()
    {
        var chroma = Number();
        Bits(chroma == 3 ? 1 : 0); // separate_colour_plane_flag
        Number(); // bit_depth_luma_minus8
        Number(); // bit_depth_chroma_minus8
        Bits(1); // qpprime_y_zero_transform_bypass_flag
        var lists = Bits(1) == 0 ? 0 : chroma == 3 ? 12 : 8;
        for (var list = 0; list < lists; list++)
        {
            // §7.3.2.1.1.1: a scaling list is a run of signed differences, which ends early at a scale of 0.
            var left = Bits(1) == 0 ? 0 : list < 6 ? 16 : 64;
            for (var scale = 8L; left > 0 && scale != 0; left--)
            {
                var code = Number();
                scale = (scale + (code % 2 == 1 ? (code + 1) / 2 : -code / 2)) & 0xFF;
            }
        }

        return chroma;
    }

    private void SkipPictureOrder()
    {
        var type = Number();
        if (type == 0)
        {
            Number(); // log2_max_pic_order_cnt_lsb_minus4
        }
        else if (type == 1)
        {
            Bits(1); // delta_pic_order_always_zero_flag
            Number(); // offset_for_non_ref_pic
            Number(); // offset_for_top_to_bottom_field
            for (var left = Number(); left > 0 && !IsPastEnd; left--)
            {
                Number(); // offset_for_ref_frame
            }
        }
    }

    /// <summary>§9.1: an Exp-Golomb code.</summary>
    private long Number()
    {
        var zeros = 0;
        while (zeros < 32 && Bits(1) == 0)
        {
            zeros++;
        }

        return (1L << zeros) - 1 + Bits(zeros);
    }

    private long Bits(int count)
    {
        var value = 0L;
        for (; count > 0; count--, _position++)
        {
            value = (2 * value) + (_position / 8 < _bytes.Count ? (_bytes[_position / 8] >> (7 - (_position % 8))) & 1 : 0);
        }

        return value;
    }
}
