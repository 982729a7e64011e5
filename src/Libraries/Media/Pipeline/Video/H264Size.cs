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

    /// <summary>Null if the set is truncated or its size is out of range.</summary>
    public static (int Width, int Height)? Of(ReadOnlySpan<byte> unit) => new H264Size(unit).Read();

    private (int, int)? Read()
    {
        var profile = ReadBits(8);
        ReadBits(16); // Constraints and level.
        ReadExpGolomb(); // seq_parameter_set_id
        var chroma = profile is 66 or 77 or 88 ? 1 : ReadHighProfileFields();
        ReadExpGolomb(); // log2_max_frame_num_minus4
        SkipPictureOrder();
        ReadExpGolomb(); // max_num_ref_frames
        ReadBits(1); // gaps_in_frame_num_value_allowed_flag
        var width = 16 * (ReadExpGolomb() + 1);
        var height = 16 * (ReadExpGolomb() + 1);
        var fields = 2 - ReadBits(1); // frame_mbs_only_flag
        ReadBits((int)fields); // mb_adaptive_frame_field_flag, if interlaced, and direct_8x8_inference_flag
        height *= fields;
        if (ReadBits(1) == 1)
        {
            // Cropping counts in chroma samples.
            width -= (ReadExpGolomb() + ReadExpGolomb()) * (chroma is 1 or 2 ? 2 : 1);
            height -= (ReadExpGolomb() + ReadExpGolomb()) * (chroma == 1 ? 2 : 1) * fields;
        }

        return !IsPastEnd && width is > 0 and <= 16384 && height is > 0 and <= 16384 ? ((int)width, (int)height) : null;
    }

    /// <summary>Returns chroma_format_idc.</summary>
    private long ReadHighProfileFields()
    {
        var chroma = ReadExpGolomb();
        if (chroma == 3)
        {
            ReadBits(1); // separate_colour_plane_flag
        }

        ReadExpGolomb(); // bit_depth_luma_minus8
        ReadExpGolomb(); // bit_depth_chroma_minus8
        ReadBits(1); // qpprime_y_zero_transform_bypass_flag
        if (ReadBits(1) == 1) // seq_scaling_matrix_present_flag
        {
            var lists = chroma == 3 ? 12 : 8;
            for (var list = 0; list < lists; list++)
            {
                if (ReadBits(1) == 1) // seq_scaling_list_present_flag
                {
                    SkipScalingList(list < 6 ? 16 : 64);
                }
            }
        }

        return chroma;
    }

    /// <summary>§7.3.2.1.1.1: a scaling list is a run of signed differences, which ends early at a scale of 0.</summary>
    private void SkipScalingList(int length)
    {
        var scale = 8L;
        for (var index = 0; index < length && scale != 0; index++)
        {
            var code = ReadExpGolomb();
            var difference = code % 2 == 1 ? (code + 1) / 2 : -code / 2;
            scale = (scale + difference) & 0xFF;
        }
    }

    private void SkipPictureOrder()
    {
        var type = ReadExpGolomb();
        if (type == 0)
        {
            ReadExpGolomb(); // log2_max_pic_order_cnt_lsb_minus4
        }
        else if (type == 1)
        {
            ReadBits(1); // delta_pic_order_always_zero_flag
            ReadExpGolomb(); // offset_for_non_ref_pic
            ReadExpGolomb(); // offset_for_top_to_bottom_field
            for (var left = ReadExpGolomb(); left > 0 && !IsPastEnd; left--)
            {
                ReadExpGolomb(); // offset_for_ref_frame
            }
        }
    }

    /// <summary>§9.1: an Exp-Golomb code.</summary>
    private long ReadExpGolomb()
    {
        var zeros = 0;
        while (zeros < 32 && ReadBits(1) == 0)
        {
            zeros++;
        }

        return (1L << zeros) - 1 + ReadBits(zeros);
    }

    private long ReadBits(int count)
    {
        var value = 0L;
        for (; count > 0; count--, _position++)
        {
            var bit = _position / 8 < _bytes.Count ? (_bytes[_position / 8] >> (7 - (_position % 8))) & 1 : 0;
            value = (2 * value) + bit;
        }

        return value;
    }
}
